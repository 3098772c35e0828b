package lagwise.solver.internal.system;

/**
 * A mixture of exponential distributions that approximates a gamma distribution of scale 1 and
 * shape f below 1.
 *
 * <p>That gamma distribution is exactly an exponential one whose mean b is distributed as beta(f, 1
 * - f). The mixture applies Gauss-Jacobi quadrature to b. The quadrature variable is a root of b,
 * because higher roots put nodes at the very small means that the density's pole at 0 needs. The
 * weights sum to less than 1, and the remainder has no delay.
 */
final class ExponentialMixture {
  /** Each component's mean, in ascending order, and its weight. */
  final double[] means;

  final double[] weights;

  private final double shape;

  ExponentialMixture(double shape, int size, int root) {
    this.shape = shape;
    means = new double[size];
    weights = new double[size];
    GaussJacobi rule = new GaussJacobi(size, -shape, root * shape);
    double mean = 0;
    for (int i = 0; i < size; i++) {
      double node = rule.node(i);
      double powers = 0;
      means[i] = 1;
      for (int j = 0; j < root; j++) {
        powers += means[i];
        means[i] *= node;
      }
      weights[i] = rule.weight(node) / node * StrictMath.pow(powers, -shape);
      mean += weights[i] * means[i];
    }
    for (int i = 0; i < size; i++) {
      weights[i] *= shape / mean;
    }
  }

  /** Returns the error of its frequency response, against (1 + i frequency)^-f. */
  double error(double frequency) {
    double gain = StrictMath.pow(1 + frequency * frequency, -shape / 2);
    double phase = -shape * StrictMath.atan(frequency);
    double real = 1 - gain * StrictMath.cos(phase);
    double imaginary = -gain * StrictMath.sin(phase);
    for (int i = 0; i < means.length; i++) {
      double x = frequency * means[i];
      real -= weights[i] * x * x / (1 + x * x);
      imaginary -= weights[i] * x / (1 + x * x);
    }
    return Math.sqrt(real * real + imaginary * imaginary);
  }

  /**
   * Gauss-Jacobi quadrature for the weight (1 - s)^a s^b on [0, 1]. Its nodes are the eigenvalues
   * of the tridiagonal Jacobi matrix (Golub and Welsch 1969), found here by bisection.
   */
  private static final class GaussJacobi {
    private static final int HALVINGS = 56;

    private final double[] diagonal;
    private final double[] offDiagonal;

    GaussJacobi(int size, double a, double b) {
      diagonal = new double[size];
      offDiagonal = new double[size];
      diagonal[0] = (b + 1) / (a + b + 2);
      for (int n = 1; n < size; n++) {
        double sum = 2 * n + a + b;
        diagonal[n] = (1 + (b * b - a * a) / (sum * (sum + 2))) / 2;
        offDiagonal[n] = Math.sqrt(n * (n + a) * (n + b) * (n + a + b) / (sum * sum - 1)) / sum;
      }
    }

    double node(int index) {
      double low = 0;
      double high = 1;
      for (int i = 0; i < HALVINGS; i++) {
        double middle = (low + high) / 2;
        if (nodesBelow(middle) > index) {
          high = middle;
        } else {
          low = middle;
        }
      }
      return high;
    }

    double weight(double node) {
      double before = 0;
      double value = 1;
      double squares = 1;
      for (int n = 1; n < diagonal.length; n++) {
        double next =
            ((node - diagonal[n - 1]) * value - offDiagonal[n - 1] * before) / offDiagonal[n];
        before = value;
        value = next;
        squares += value * value;
      }
      return 1 / squares;
    }

    /** Counts the eigenvalues below x, by a Sturm sequence. */
    private int nodesBelow(double x) {
      int count = 0;
      double pivot = 1;
      for (int n = 0; n < diagonal.length; n++) {
        pivot = diagonal[n] - x - offDiagonal[n] * offDiagonal[n] / pivot;
        count += pivot < 0 ? 1 : 0;
      }
      return count;
    }
  }
}
