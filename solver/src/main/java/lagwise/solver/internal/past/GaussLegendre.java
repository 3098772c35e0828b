package lagwise.solver.internal.past;

/** The nodes and weights of Gauss-Legendre quadrature on [-1, 1], by Newton's method. */
final class GaussLegendre {
  private static final int ITERATIONS = 8;

  final double[] nodes;
  final double[] weights;

  GaussLegendre(int size) {
    nodes = new double[size];
    weights = new double[size];
    for (int i = 0; i < size; i++) {
      double x = -StrictMath.cos(Math.PI * (i + 0.75) / (size + 0.5));
      double slope = 0;
      for (int iteration = 0; iteration < ITERATIONS; iteration++) {
        slope = size * (x * polynomial(size, x) - polynomial(size - 1, x)) / (x * x - 1);
        x -= polynomial(size, x) / slope;
      }
      nodes[i] = x;
      weights[i] = 2 / ((1 - x * x) * slope * slope);
    }
  }

  /** Returns a Legendre polynomial's value. */
  static double polynomial(int degree, double x) {
    double before = 0;
    double value = 1;
    for (int n = 0; n < degree; n++) {
      double next = ((2 * n + 1) * x * value - n * before) / (n + 1);
      before = value;
      value = next;
    }
    return value;
  }
}
