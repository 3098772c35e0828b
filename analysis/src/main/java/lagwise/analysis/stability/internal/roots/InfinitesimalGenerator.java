package lagwise.analysis.stability.internal.roots;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.numerics.Chebyshev;
import lagwise.analysis.stability.internal.numerics.Numerics;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.hipparchus.complex.Complex;

/**
 * The pseudospectral discretisation of a linear delay equation's infinitesimal generator, whose
 * eigenvalues approximate the characteristic roots (Breda, Maset and Vermiglio 2005,
 * "Pseudospectral differencing methods for characteristic roots of delay differential equations").
 * Each delayed state has its own Chebyshev grid, which spans its longest delay.
 */
final class InfinitesimalGenerator {
  private final IrreducibleBlock block;

  /** The longest delay of each state. */
  private final double[] maxDelays;

  InfinitesimalGenerator(IrreducibleBlock block) {
    this.block = block;
    maxDelays = new double[block.size];
    for (int k = 1; k < block.lags.size(); k++) {
      double[] entries = block.jacobians.get(k).data;
      for (int i = 0; i < entries.length; i++) {
        double delay = entries[i] == 0 ? 0 : block.lags.get(k).delay();
        maxDelays[i % block.size] = Math.max(maxDelays[i % block.size], delay);
      }
    }
  }

  int order(int degree) {
    return block.size + degree * (int) Arrays.stream(maxDelays).filter(r -> r > 0).count();
  }

  /** Returns estimates of the roots, among which some may be spurious. */
  List<Complex> estimates(int degree) {
    List<Complex> collocated = Numerics.eigenvalues(matrix(degree));
    if (block.maxDelay == 0 || block.maxDelay * block.norm > 1e-6) {
      return collocated;
    }
    // A tiny delay's huge entries swamp the slow roots, so take those from the undelayed system.
    DMatrixRMaj undelayed = new DMatrixRMaj(block.size, block.size);
    block.jacobians.forEach(matrix -> CommonOps_DDRM.addEquals(undelayed, matrix));
    List<Complex> estimates = new ArrayList<>(Numerics.eigenvalues(undelayed));
    collocated.stream().filter(z -> z.norm() * block.maxDelay > 1).forEach(estimates::add);
    return estimates;
  }

  /** Returns the matrix. Its unknowns are the present states, and then each state's past values. */
  private DMatrixRMaj matrix(int degree) {
    int order = order(degree);
    DMatrixRMaj generator = new DMatrixRMaj(order, order);
    CommonOps_DDRM.insert(block.jacobians.get(0), generator, 0, 0);
    Chebyshev grid = new Chebyshev(degree);

    int next = block.size;
    for (int state = 0; state < block.size; state++) {
      if (maxDelays[state] > 0) {
        int[] indices = IntStream.range(next - 1, next + degree).toArray();
        indices[0] = state;
        next += degree;
        addDifferentiation(generator, indices, grid);
        addDelayedTerms(generator, indices, grid);
      }
    }
    return generator;
  }

  /** In the past, the generator differentiates the history. */
  private void addDifferentiation(DMatrixRMaj generator, int[] indices, Chebyshev grid) {
    for (int i = 1; i <= grid.degree; i++) {
      for (int j = 0; j <= grid.degree; j++) {
        if (j != i) {
          double entry = -grid.differentiation(i, j) / maxDelays[indices[0]];
          generator.add(indices[i], indices[j], entry);
          generator.add(indices[i], indices[i], -entry);
        }
      }
    }
  }

  /** At the present, it applies the linearised equations to the interpolated history. */
  private void addDelayedTerms(DMatrixRMaj generator, int[] indices, Chebyshev grid) {
    int state = indices[0];
    for (int k = 1; k < block.lags.size(); k++) {
      double[] basis = grid.basis(Math.min(1, block.lags.get(k).delay() / maxDelays[state]));
      for (int row = 0; row < block.size; row++) {
        for (int j = 0; j <= grid.degree; j++) {
          generator.add(row, indices[j], block.jacobians.get(k).get(row, state) * basis[j]);
        }
      }
    }
  }
}
