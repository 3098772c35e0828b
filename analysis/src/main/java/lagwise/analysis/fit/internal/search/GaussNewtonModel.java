package lagwise.analysis.fit.internal.search;

import java.util.Arrays;
import java.util.stream.IntStream;
import lagwise.analysis.fit.internal.objective.Likelihood;
import lagwise.analysis.fit.internal.objective.Objective;
import lagwise.analysis.fit.internal.objective.Range;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The Gauss-Newton (Fisher scoring) model of the log-likelihood near a point: its gradient J' W r
 * and the Fisher information J' W J. J is the Jacobian of the linked predictions by the unit
 * coordinates, r holds the residuals, and W their inverse variances. A prior adds its own gradient
 * and curvature.
 */
public final class GaussNewtonModel {
  private static final double MIN_DAMPING = 1e-9;

  /** Keeps rounding errors out of a second difference. */
  private static final double MIN_PRIOR_STEP = 1e-5;

  private final double[] gradient;
  private final DMatrixRMaj information;
  private final double[][] jacobian;
  private final double[] variances;
  private final double[] priorPrecisions;

  /**
   * Takes central differences, one-sided at a bound or beside a failure, in one ensemble.
   *
   * @param held an input to leave out, or -1
   */
  public GaussNewtonModel(Objective objective, double[] point, int held) {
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
    jacobian = new double[size][likelihood.size()];
    for (int m = 0; m < moved.length; m++) {
      int below = Likelihood.allFinite(means[2 * m + 1]) ? 2 * m + 1 : 0;
      int above = Likelihood.allFinite(means[2 * m + 2]) ? 2 * m + 2 : 0;
      double width = points[above][moved[m]] - points[below][moved[m]];
      for (int i = 0; width > 0 && i < likelihood.size(); i++) {
        jacobian[moved[m]][i] =
            (likelihood.link(i, means[above][i]) - likelihood.link(i, means[below][i])) / width;
      }
    }
    Likelihood.Scoring scoring = likelihood.scoring(means[0]);
    variances = scoring.variances();
    information = information(moved, 0, variances.length);
    gradient = new double[size];
    for (int i = 0; i < variances.length; i++) {
      double residual = scoring.residuals()[i];
      for (int j : moved) {
        gradient[j] += jacobian[j][i] * residual / variances[i];
      }
    }
    priorPrecisions = new double[size];
    for (int j : moved) {
      addPrior(objective.ranges().get(j), j, point[j]);
    }
  }

  /** A sloping prior gets some precision even without curvature, so that steps follow it. */
  private void addPrior(Range range, int input, double unit) {
    if (range.prior().isPresent()) {
      double step = Math.max(MIN_PRIOR_STEP, range.step(unit));
      double centre = Math.max(step, Math.min(1 - step, unit));
      double below = range.penalty(centre - step) / 2;
      double above = range.penalty(centre + step) / 2;
      double slope = (above - below) / (2 * step);
      gradient[input] -= slope;
      double curvature = (above + below - range.penalty(centre)) / (step * step);
      priorPrecisions[input] = Math.max(curvature, Math.min(1, Math.abs(slope)));
      information.add(input, input, priorPrecisions[input]);
    }
  }

  double priorPrecision(int input) {
    return priorPrecisions[input];
  }

  /** Returns the inputs on which there is any information. */
  public int[] influentialInputs() {
    return IntStream.range(0, gradient.length)
        .filter(
            j -> information.get(j, j) > 0 && Double.isFinite(information.get(j, j) + gradient[j]))
        .toArray();
  }

  /** Returns the information on some inputs from a range of the observations, and 0 elsewhere. */
  DMatrixRMaj information(int[] inputs, int first, int end) {
    DMatrixRMaj part = new DMatrixRMaj(jacobian.length, jacobian.length);
    for (int i = first; i < end; i++) {
      for (int j : inputs) {
        for (int k : inputs) {
          part.add(j, k, jacobian[j][i] * jacobian[k][i] / variances[i]);
        }
      }
    }
    return part;
  }

  /** Returns the information of these inputs, scaled to a diagonal of ones. */
  public DMatrixRMaj scaledInformation(int[] inputs) {
    DMatrixRMaj matrix =
        CommonOps_DDRM.extract(information, inputs, inputs.length, inputs, inputs.length, null);
    double[] scales = Arrays.stream(inputs).mapToDouble(this::scale).toArray();
    CommonOps_DDRM.divideRows(scales, matrix);
    CommonOps_DDRM.divideCols(matrix, scales);
    return matrix;
  }

  /** Returns the covariance of all inputs, with this precision added to each. */
  public double[][] covariance(double prior) {
    DMatrixRMaj precision = information(influentialInputs(), 0, variances.length);
    for (int j = 0; j < gradient.length; j++) {
      precision.set(j, j, prior + priorPrecisions[j] + precision.get(j, j) * (1 + MIN_DAMPING));
    }
    // Inverting by the Cholesky factor keeps the result positive definite in spite of rounding.
    DMatrixRMaj inverse = precision.createLike();
    if (!CommonOps_DDRM.invertSPD(precision, inverse)) {
      throw new IllegalStateException("the Fisher information is not positive definite");
    }
    return inverse.get2DData();
  }

  /**
   * Returns the end of a damped step. The first input that would cross a bound is fixed there, and
   * the step of the others is solved again, until none crosses.
   */
  double[] step(double[] point, double damping) {
    double[] next = point.clone();
    double[] rhs = gradient.clone();
    int[] inputs =
        Arrays.stream(influentialInputs())
            .filter(j -> gradient[j] < 0 ? point[j] > 0 : point[j] < 1)
            .toArray();
    while (true) {
      double[] move = solve(inputs, rhs, damping);
      int first = -1;
      double minFraction = 1;
      for (int j : inputs) {
        next[j] = Range.clamp(point[j] + move[j]);
        if (next[j] != point[j] + move[j] && (next[j] - point[j]) / move[j] < minFraction) {
          minFraction = (next[j] - point[j]) / move[j];
          first = j;
        }
      }
      if (first < 0) {
        return next;
      }
      int stopped = first;
      inputs = Arrays.stream(inputs).filter(j -> j != stopped).toArray();
      for (int j : inputs) {
        rhs[j] -= information.get(j, stopped) * (next[stopped] - point[stopped]);
      }
    }
  }

  /** Returns one input's covariance with each, which is all 0 if it has no effect. */
  double[] covarianceColumn(int input) {
    double[] unit = new double[gradient.length];
    unit[input] = 1;
    return solve(influentialInputs(), unit, MIN_DAMPING);
  }

  private double[] solve(int[] inputs, double[] rhs, double damping) {
    double[] solution = new double[rhs.length];
    if (inputs.length > 0) {
      double[] scaledRhs = Arrays.stream(inputs).mapToDouble(j -> rhs[j] / scale(j)).toArray();
      DMatrixRMaj matrix = scaledInformation(inputs);
      CommonOps_DDRM.addEquals(matrix, damping, CommonOps_DDRM.identity(inputs.length));
      DMatrixRMaj found = new DMatrixRMaj(inputs.length, 1);
      CommonOps_DDRM.solve(matrix, new DMatrixRMaj(scaledRhs), found);
      for (int a = 0; a < inputs.length; a++) {
        solution[inputs[a]] = found.get(a) / scale(inputs[a]);
      }
    }
    return solution;
  }

  private double scale(int input) {
    return Math.sqrt(information.get(input, input));
  }
}
