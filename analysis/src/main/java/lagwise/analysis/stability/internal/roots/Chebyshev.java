package lagwise.analysis.stability.internal.roots;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.equations.Numerics;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.hipparchus.complex.Complex;

/**
 * Polynomials through Chebyshev points. It approximates a block's roots by collocating the past of
 * each delayed state on its own grid.
 */
public final class Chebyshev {
  private Chebyshev() {}

  /** Returns the points from 0 to 1, ends included. */
  public static double[] nodes(int degree) {
    double[] nodes = new double[degree + 1];
    Arrays.setAll(nodes, i -> (1 - StrictMath.cos(Math.PI * i / degree)) / 2);
    return nodes;
  }

  /** Returns what the slope at node i gains for each unit by which another node j lies higher. */
  public static double slope(double[] nodes, int i, int j) {
    return weight(j, nodes) / weight(i, nodes) / (nodes[i] - nodes[j]);
  }

  /** Returns the order of the matrix for a degree. */
  static int order(IrreducibleBlock block, int degree) {
    return block.size + degree * (int) Arrays.stream(reaches(block)).filter(r -> r > 0).count();
  }

  /** Returns estimates of the roots, among which some may be spurious. */
  static List<Complex> estimates(IrreducibleBlock block, int degree) {
    List<Complex> collocated = eigenvalues(generator(block, degree));
    if (block.maxDelay == 0 || block.maxDelay * block.norm > 1e-6) {
      return collocated;
    }
    // The grid of a tiny delay drowns the slow roots in rounding; they are those without delay.
    DMatrixRMaj undelayed = new DMatrixRMaj(block.size, block.size);
    block.matrices.forEach(matrix -> CommonOps_DDRM.addEquals(undelayed, matrix));
    List<Complex> estimates = new ArrayList<>(eigenvalues(undelayed));
    collocated.stream().filter(z -> z.norm() * block.maxDelay > 1).forEach(estimates::add);
    return estimates;
  }

  /** Returns a matrix's eigenvalues, or none if the QR iteration fails. */
  public static List<Complex> eigenvalues(DMatrixRMaj matrix) {
    var decomposition = DecompositionFactory_DDRM.eig(matrix.numRows, false, false);
    if (!Numerics.isFinite(matrix.data) || !decomposition.decompose(matrix.copy())) {
      return List.of();
    }
    return IntStream.range(0, matrix.numRows)
        .mapToObj(decomposition::getEigenvalue)
        .map(value -> new Complex(value.real, value.imaginary))
        .toList();
  }

  /** Returns the matrix that advances the present states, followed by their past values. */
  private static DMatrixRMaj generator(IrreducibleBlock block, int degree) {
    int order = order(block, degree);
    DMatrixRMaj generator = new DMatrixRMaj(order, order);
    CommonOps_DDRM.insert(block.matrices.get(0), generator, 0, 0);
    double[] nodes = nodes(degree);
    double[] reaches = reaches(block);
    int next = block.size;
    for (int state = 0; state < block.size; state++) {
      if (reaches[state] > 0) {
        int[] places = IntStream.range(next - 1, next + degree).toArray();
        places[0] = state;
        next += degree;
        addTransport(generator, places, nodes, reaches[state]);
        addFeedback(generator, places, nodes, reaches[state], block);
      }
    }
    return generator;
  }

  private static void addTransport(
      DMatrixRMaj generator, int[] places, double[] nodes, double reach) {
    for (int i = 1; i < nodes.length; i++) {
      for (int j = 0; j < nodes.length; j++) {
        if (j != i) {
          double slope = -slope(nodes, i, j) / reach;
          generator.add(places[i], places[j], slope);
          generator.add(places[i], places[i], -slope);
        }
      }
    }
  }

  private static void addFeedback(
      DMatrixRMaj generator, int[] places, double[] nodes, double reach, IrreducibleBlock block) {
    for (int k = 1; k < block.lags.size(); k++) {
      double[] shares = interpolation(nodes, Math.min(1, block.lags.get(k).delay() / reach));
      for (int row = 0; row < block.size; row++) {
        for (int j = 0; j < nodes.length; j++) {
          generator.add(row, places[j], block.matrices.get(k).get(row, places[0]) * shares[j]);
        }
      }
    }
  }

  /** Returns each node's share in the polynomial's value at a point. */
  public static double[] interpolation(double[] nodes, double at) {
    double[] shares = new double[nodes.length];
    int node = Arrays.binarySearch(nodes, at);
    if (node >= 0) {
      shares[node] = 1;
      return shares;
    }
    double sum = 0;
    for (int j = 0; j < nodes.length; j++) {
      shares[j] = weight(j, nodes) / (at - nodes[j]);
      sum += shares[j];
    }
    for (int j = 0; j < nodes.length; j++) {
      shares[j] /= sum;
    }
    return shares;
  }

  /** Returns a node's barycentric weight. */
  private static double weight(int j, double[] nodes) {
    return (j % 2 == 0 ? 1 : -1) * (j == 0 || j == nodes.length - 1 ? 0.5 : 1);
  }

  /** Returns how far back each state is read. */
  private static double[] reaches(IrreducibleBlock block) {
    double[] reaches = new double[block.size];
    for (int k = 1; k < block.lags.size(); k++) {
      double[] entries = block.matrices.get(k).data;
      for (int i = 0; i < entries.length; i++) {
        if (entries[i] != 0) {
          reaches[i % block.size] = Math.max(reaches[i % block.size], block.lags.get(k).delay());
        }
      }
    }
    return reaches;
  }
}
