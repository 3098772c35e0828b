package lagwise.analysis.stability.internal.equations;

import java.util.Arrays;
import java.util.List;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.solver.ComputationException;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * R0 as the spectral radius of F V⁻¹, where F and -V are the Jacobians of the new infections and of
 * all other flows of the infected (van den Driessche and Watmough 2002, "Reproduction numbers and
 * sub-threshold endemic equilibria for compartmental models of disease transmission").
 *
 * <p>Neither the inverse nor the radius uses pivoting. So the states' units do not matter, and
 * groups that do not infect each other stay exactly decoupled.
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record NextGenerationMatrix(VectorField field, double[] diseaseFree) {
  /** A sum below this fraction of its terms is rounding error. */
  private static final double CANCELLATION_TOLERANCE = 1e-14;

  public double reproductionNumber() {
    DifferentiableEquations equations = field.equations;
    DMatrixRMaj infections = infectedBlock(equations.infectionJacobian);
    DMatrixRMaj infectionMagnitudes = infectedBlock(equations.infectionJacobian.ofMagnitudes());
    DMatrixRMaj transitions = transitionMatrix(infections, infectionMagnitudes);
    Arrays.setAll(
        infections.data, i -> unlessCancelled(infections.data[i], infectionMagnitudes.data[i]));
    requireNonnegative(
        infections,
        "the new infections are negative or not finite near the disease-free state; check the"
            + " 'infections' line and the parameters");
    invert(transitions);
    requireNonnegative(
        transitions,
        "R0 is not defined, because the times spent in the infected states are not all finite and"
            + " positive; check that the infected can leave, and that the 'infections' line marks"
            + " every transmission term, delayed ones too");
    DMatrixRMaj generation = CommonOps_DDRM.mult(infections, transitions, null);
    requireNonnegative(generation, "the next-generation matrix has no finite eigenvalues");
    return spectralRadius(generation);
  }

  /**
   * Returns V = F - J. That difference loses digits when R0 is large, so the Jacobian of the other
   * flows is used wherever the two agree.
   */
  private DMatrixRMaj transitionMatrix(DMatrixRMaj infections, DMatrixRMaj infectionMagnitudes) {
    List<Integer> infected = field.equations.infected;
    int n = infected.size();
    DMatrixRMaj jacobian = field.jacobian(diseaseFree);
    DMatrixRMaj transitions = infectedBlock(field.equations.transitionJacobian);
    DMatrixRMaj magnitudes = infectedBlock(field.equations.transitionJacobian.ofMagnitudes());
    for (int i = 0; i < n * n; i++) {
      double direct = -transitions.data[i];
      double difference =
          infections.data[i] - jacobian.get(infected.get(i / n), infected.get(i % n));
      transitions.data[i] =
          Math.abs(direct - difference) <= 1e-15 * Math.abs(infections.data[i])
              ? unlessCancelled(direct, magnitudes.data[i])
              : unlessCancelled(difference, magnitudes.data[i] + infectionMagnitudes.data[i]);
    }
    return transitions;
  }

  private DMatrixRMaj infectedBlock(DifferentiableEquations.SparseJacobian terms) {
    List<Integer> infected = field.equations.infected;
    int n = infected.size();
    DMatrixRMaj all = field.sumOverLags(terms, diseaseFree);
    DMatrixRMaj part = new DMatrixRMaj(n, n);
    Arrays.setAll(part.data, i -> all.get(i / n, infected.get(i % n)));
    return part;
  }

  /** Inverts in place by Gauss-Jordan elimination. A singular matrix gets non-finite entries. */
  private static void invert(DMatrixRMaj matrix) {
    int n = matrix.numRows;
    double[] a = matrix.data;
    double[] magnitudes = Arrays.stream(a).map(Math::abs).toArray();
    for (int k = 0; k < n; k++) {
      double pivot = a[k * n + k];
      a[k * n + k] = 1;
      magnitudes[k * n + k] = 1;
      for (int j = k * n; j < (k + 1) * n; j++) {
        a[j] /= pivot;
        magnitudes[j] /= Math.abs(pivot);
      }
      for (int i = 0; i < n; i++) {
        double factor = a[i * n + k];
        if (i != k && factor != 0) {
          a[i * n + k] = 0;
          magnitudes[i * n + k] = 0;
          for (int j = 0; j < n; j++) {
            int at = i * n + j;
            magnitudes[at] += Math.abs(factor) * magnitudes[k * n + j];
            a[at] = unlessCancelled(a[at] - factor * a[k * n + j], magnitudes[at]);
          }
        }
      }
    }
  }

  /**
   * Bisects on r, which exceeds the spectral radius of a nonnegative K exactly if r I - K is a
   * nonsingular M-matrix. Positive doubles are ordered like their bits, so 63 steps suffice.
   */
  private static double spectralRadius(DMatrixRMaj matrix) {
    DMatrixRMaj shifted = matrix.createLike();
    long below = 0;
    long above = Double.doubleToLongBits(Double.POSITIVE_INFINITY);
    while (above - below > 1) {
      long middle = (below + above) >>> 1;
      CommonOps_DDRM.changeSign(matrix, shifted);
      for (int i = 0; i < matrix.numRows; i++) {
        shifted.add(i, i, Double.longBitsToDouble(middle));
      }
      if (Numerics.hasPositivePivots(shifted)) {
        above = middle;
      } else {
        below = middle;
      }
    }
    return Double.longBitsToDouble(below);
  }

  private static double unlessCancelled(double sum, double magnitude) {
    boolean isCancelled = Math.abs(sum) < CANCELLATION_TOLERANCE * magnitude;
    return isCancelled && Double.isFinite(magnitude) ? 0 : sum;
  }

  private static void requireNonnegative(DMatrixRMaj matrix, String complaint) {
    if (!Numerics.isFinite(matrix.data) || CommonOps_DDRM.elementMin(matrix) < 0) {
      throw new ComputationException(complaint);
    }
  }
}
