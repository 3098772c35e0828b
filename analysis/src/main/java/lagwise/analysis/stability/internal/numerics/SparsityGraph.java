package lagwise.analysis.stability.internal.numerics;

import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import lagwise.solver.spi.system.Digraphs;
import org.ejml.data.DMatrixRMaj;

/** The graph of a square matrix's nonzero entries. */
public final class SparsityGraph {
  private SparsityGraph() {}

  /**
   * Returns the strongly connected components, each ascending, in the order of their first rows.
   */
  public static List<int[]> components(DMatrixRMaj matrix) {
    List<Integer> rows = IntStream.range(0, matrix.numRows).boxed().toList();
    return Digraphs.components(rows, i -> where(matrix, j -> matrix.unsafe_get(i, j) != 0)).stream()
        .map(component -> component.stream().mapToInt(i -> i).sorted().toArray())
        .sorted(Comparator.comparingInt(component -> component[0]))
        .toList();
  }

  /**
   * Orders a component so that its entries lie near the diagonal, by breadth-first search from a
   * far end (Cuthill and McKee 1969, "Reducing the bandwidth of sparse symmetric matrices").
   */
  public static int[] banded(DMatrixRMaj matrix, int[] component) {
    int[] first = breadthFirst(matrix, component, component[0]);
    int[] order = breadthFirst(matrix, component, first[first.length - 1]);
    return bandwidth(matrix, order) < bandwidth(matrix, component) ? order : component;
  }

  /**
   * Returns how far from the diagonal the entries lie, with these rows and columns in this order.
   */
  public static int bandwidth(DMatrixRMaj matrix, int[] order) {
    int width = 0;
    for (int i = 0; i < order.length; i++) {
      for (int j = 0; j < order.length; j++) {
        width =
            matrix.unsafe_get(order[i], order[j]) == 0 ? width : Math.max(width, Math.abs(i - j));
      }
    }
    return width;
  }

  private static int[] breadthFirst(DMatrixRMaj matrix, int[] component, int start) {
    int[] order = new int[component.length];
    boolean[] isReached = new boolean[matrix.numRows];
    order[0] = start;
    isReached[start] = true;
    for (int next = 0, count = 1; next < count; next++) {
      int i = order[next];
      for (int j : component) {
        if (!isReached[j] && (matrix.unsafe_get(i, j) != 0 || matrix.unsafe_get(j, i) != 0)) {
          isReached[j] = true;
          order[count++] = j;
        }
      }
    }
    return order;
  }

  private static List<Integer> where(DMatrixRMaj matrix, IntPredicate holds) {
    return IntStream.range(0, matrix.numRows).filter(holds).boxed().toList();
  }
}
