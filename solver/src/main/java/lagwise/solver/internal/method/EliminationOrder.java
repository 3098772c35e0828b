package lagwise.solver.internal.method;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Set;
import lagwise.solver.internal.rhs.Jacobian;

/**
 * Orders the diagonal pivots of a sparse matrix so that each takes the fewest products (Markowitz,
 * Management Science 3 (1957), 255-269). It works on the pattern alone, so a matrix that is too
 * dense is refused before its factors take any memory.
 */
final class EliminationOrder {
  /** An unknown, and how many products its elimination took when it was queued. */
  private record Candidate(long cost, int index) {}

  /** The entries off the diagonal of what is left of the matrix, by row and by column. */
  private final List<BitSet> rows = new ArrayList<>();

  private final List<BitSet> columns = new ArrayList<>();
  private final PriorityQueue<Candidate> queue =
      new PriorityQueue<>(
          Comparator.comparingLong(Candidate::cost).thenComparingInt(Candidate::index));

  private EliminationOrder(List<Set<Integer>> pattern) {
    for (int index = 0; index < pattern.size(); index++) {
      rows.add(new BitSet());
      columns.add(new BitSet());
    }
    for (int row = 0; row < pattern.size(); row++) {
      for (int column : pattern.get(row)) {
        rows.get(row).set(column, row != column);
        columns.get(column).set(row, row != column);
      }
    }
    for (int index = 0; index < pattern.size(); index++) {
      enqueue(index);
    }
  }

  /** Returns the unknowns in order, given the columns in which each row has entries. */
  static List<Integer> of(List<Set<Integer>> pattern) {
    return new EliminationOrder(pattern).order();
  }

  private List<Integer> order() {
    List<Integer> order = new ArrayList<>();
    BitSet done = new BitSet();
    long products = 0;
    while (!queue.isEmpty()) {
      Candidate next = queue.remove();
      if (!done.get(next.index) && next.cost == cost(next.index)) {
        products += next.cost;
        Jacobian.requireAffordable(products);
        done.set(next.index);
        order.add(next.index);
        eliminate(next.index);
      }
    }
    return order;
  }

  private void eliminate(int pivot) {
    BitSet right = rows.get(pivot);
    BitSet below = columns.get(pivot);
    below.stream().forEach(row -> fill(rows.get(row), row, right, pivot));
    right.stream().forEach(column -> fill(columns.get(column), column, below, pivot));
    below.stream().forEach(this::enqueue);
    right.stream().forEach(this::enqueue);
  }

  private static void fill(BitSet line, int index, BitSet pivotLine, int pivot) {
    line.or(pivotLine);
    line.clear(index);
    line.clear(pivot);
  }

  private void enqueue(int index) {
    queue.add(new Candidate(cost(index), index));
  }

  private long cost(int index) {
    return (long) rows.get(index).cardinality() * columns.get(index).cardinality();
  }
}
