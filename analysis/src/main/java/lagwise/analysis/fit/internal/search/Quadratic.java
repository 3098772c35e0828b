package lagwise.analysis.fit.internal.search;

import java.util.Arrays;
import java.util.stream.IntStream;
import lagwise.analysis.fit.internal.objective.Likelihood;
import lagwise.analysis.fit.internal.objective.Objective;
import lagwise.analysis.fit.internal.objective.Range;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.CholeskyDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.QRDecomposition;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;

/**
 * The score near a point, to second order: its gradient and the Fisher information, both halved.
 */
public final class Quadratic {
  private static final double MIN_DAMPING = 1e-9;

  private final double[] downhill;
  private final double[][] information;
  private final double[][] slopes;
  private final double[] variances;

  /**
   * Takes central differences, one-sided at a bound or beside a failure, in one ensemble.
   *
   * @param held an input to leave out, or -1
   */
  public Quadratic(Objective objective, double[] point, int held) {
    int size = point.length;
    int[] moved = IntStream.range(0, size).filter(j -> j != held).toArray();
    double[][] points = new double[2 * moved.length + 1][];
    Arrays.setAll(points, i -> point.clone());
    for (int m = 0; m < moved.length; m++) {
      int j = moved[m];
      double step = objective.ranges().get(j).step(point[j]);
      points[2 * m + 1][j] = Range.clamp(point[j] - step);
      points[2 * m + 2][j] = Range.clamp(point[j] + step);
    }
    double[][] means = objective.predict(points);
    Likelihood likelihood = objective.likelihood();
    slopes = new double[size][likelihood.size()];
    for (int m = 0; m < moved.length; m++) {
      int below = Likelihood.isWhole(means[2 * m + 1]) ? 2 * m + 1 : 0;
      int above = Likelihood.isWhole(means[2 * m + 2]) ? 2 * m + 2 : 0;
      double width = points[above][moved[m]] - points[below][moved[m]];
      for (int i = 0; width > 0 && i < likelihood.size(); i++) {
        slopes[moved[m]][i] =
            (likelihood.link(i, means[above][i]) - likelihood.link(i, means[below][i])) / width;
      }
    }
    downhill = new double[size];
    information = new double[size][size];
    variances = likelihood.variances(means[0]);
    for (int i = 0; i < variances.length; i++) {
      double residual = likelihood.residual(i, means[0][i]);
      for (int j : moved) {
        downhill[j] += slopes[j][i] * residual / variances[i];
        for (int k : moved) {
          information[j][k] += slopes[j][i] * slopes[k][i] / variances[i];
        }
      }
    }
  }

  /** Returns the inputs that change the predictions at all. */
  public int[] effective() {
    return IntStream.range(0, downhill.length)
        .filter(j -> information[j][j] > 0 && Double.isFinite(information[j][j] + downhill[j]))
        .toArray();
  }

  /** Returns the part of the information that comes from the observations in a range. */
  RealMatrix information(int first, int end) {
    RealMatrix part = MatrixUtils.createRealMatrix(downhill.length, downhill.length);
    int[] inputs = effective();
    for (int i = first; i < end; i++) {
      for (int j : inputs) {
        for (int k : inputs) {
          part.addToEntry(j, k, slopes[j][i] * slopes[k][i] / variances[i]);
        }
      }
    }
    return part;
  }

  /** Returns the information of these inputs, scaled to a diagonal of ones. */
  public RealMatrix scaled(int[] inputs) {
    RealMatrix matrix = MatrixUtils.createRealMatrix(inputs.length, inputs.length);
    for (int a = 0; a < inputs.length; a++) {
      for (int b = 0; b < inputs.length; b++) {
        matrix.setEntry(
            a, b, information[inputs[a]][inputs[b]] / scale(inputs[a]) / scale(inputs[b]));
      }
    }
    return matrix;
  }

  /** Returns the covariance of all inputs, if each has this much information beforehand. */
  public double[][] covariance(double prior) {
    int[] inputs = effective();
    RealMatrix sum = MatrixUtils.createRealIdentityMatrix(downhill.length).scalarMultiply(prior);
    for (int j : inputs) {
      for (int k : inputs) {
        sum.addToEntry(j, k, information[j][k] * (j == k ? 1 + MIN_DAMPING : 1));
      }
    }
    // As a product of a factor with itself, the inverse stays positive in spite of rounding.
    RealMatrix factor = new CholeskyDecomposition(sum, 1e-9, 0).getL();
    RealMatrix inverse = MatrixUtils.createRealIdentityMatrix(downhill.length);
    for (int j = 0; j < downhill.length; j++) {
      RealVector column = inverse.getColumnVector(j);
      MatrixUtils.solveLowerTriangularSystem(factor, column);
      inverse.setColumnVector(j, column);
    }
    return inverse.transposeMultiply(inverse).getData();
  }

  /** Returns where a damped Newton step leads. An input that it would push outside stops there. */
  double[] step(double[] point, double damping) {
    double[] next = point.clone();
    double[] pull = downhill.clone();
    int[] inputs =
        Arrays.stream(effective())
            .filter(j -> downhill[j] < 0 ? point[j] > 0 : point[j] < 1)
            .toArray();
    while (true) {
      double[] move = solve(inputs, pull, damping);
      int first = -1;
      double soonest = 1;
      for (int j : inputs) {
        next[j] = Range.clamp(point[j] + move[j]);
        if (next[j] != point[j] + move[j] && (next[j] - point[j]) / move[j] < soonest) {
          soonest = (next[j] - point[j]) / move[j];
          first = j;
        }
      }
      if (first < 0) {
        return next;
      }
      int stopped = first;
      inputs = Arrays.stream(inputs).filter(j -> j != stopped).toArray();
      for (int j : inputs) {
        pull[j] -= information[j][stopped] * (next[stopped] - point[stopped]);
      }
    }
  }

  /** Returns one input's covariance with each, which is all 0 if it has no effect. */
  double[] covariances(int input) {
    double[] unit = new double[downhill.length];
    unit[input] = 1;
    return solve(effective(), unit, MIN_DAMPING);
  }

  private double[] solve(int[] inputs, double[] right, double damping) {
    double[] solution = new double[right.length];
    if (inputs.length > 0) {
      double[] side = Arrays.stream(inputs).mapToDouble(j -> right[j] / scale(j)).toArray();
      RealMatrix ridge =
          MatrixUtils.createRealIdentityMatrix(inputs.length).scalarMultiply(damping);
      double[] found =
          new QRDecomposition(scaled(inputs).add(ridge))
              .getSolver()
              .solve(new ArrayRealVector(side))
              .toArray();
      for (int a = 0; a < inputs.length; a++) {
        solution[inputs[a]] = found[a] / scale(inputs[a]);
      }
    }
    return solution;
  }

  private double scale(int input) {
    return Math.sqrt(information[input][input]);
  }
}
