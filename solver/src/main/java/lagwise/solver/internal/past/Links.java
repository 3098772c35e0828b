package lagwise.solver.internal.past;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.internal.tile.Tile;
import org.jspecify.annotations.Nullable;

/**
 * The table of a network's links. Each adds {@code weight * state(t - delay)} to the row of its
 * sum. A lane holds them in the order of its own delays, so that one pass over the table visits
 * each segment of the history once.
 */
public final class Links {
  /**
   * A link, with the rows that hold its weight and its delay.
   *
   * @param before the row that is to be 1 while t - delay is before the start, if any is read
   */
  public record Link(Variable weight, int state, Variable delay, @Nullable Variable before) {}

  /** One lane's links, by ascending delay. */
  public final class Sorted {
    public final double[] delays = new double[links.size()];
    public final int[] states = new int[delays.length];
    final double[] weights = new double[delays.length];

    /** The index of each in {@link #links}. */
    final int[] order = new int[delays.length];

    /** Where in the tile's array each link's sum is, in lane 0. */
    final int[] targets = new int[delays.length];

    private Sorted() {
      Arrays.setAll(order, index -> index);
    }
  }

  final List<Link> links = new ArrayList<>();

  /** The row of each sum. */
  final List<Variable> sums = new ArrayList<>();

  /** The row of each link's sum. */
  final List<Variable> targets = new ArrayList<>();

  private final Tile tile;

  private Sorted[] lanes = {};
  private double[] unsorted = {};
  private int[] ties = {};

  Links(Tile tile) {
    this.tile = tile;
  }

  /** Adds some links, and returns the row with their sum. */
  public Variable sum(List<Link> terms) {
    Variable row = tile.row();
    sums.add(row);
    links.addAll(terms);
    terms.forEach(term -> targets.add(row));
    return row;
  }

  int size() {
    return links.size();
  }

  public boolean isEmpty() {
    return links.isEmpty();
  }

  public Sorted of(int lane) {
    return lanes[lane];
  }

  /** Says that all links have been added. */
  void seal() {
    lanes = Stream.generate(Sorted::new).limit(tile.lanes).toArray(Sorted[]::new);
    unsorted = new double[size()];
    ties = new int[size()];
  }

  /** Fills a lane's table from the rows of a member that has just been loaded. */
  void load(int lane) {
    Sorted sorted = lanes[lane];
    boolean inOrder = true;
    for (int k = 0; k < unsorted.length; k++) {
      int index = sorted.order[k];
      unsorted[index] = tile.get(links.get(index).delay, lane);
      sorted.delays[k] = unsorted[index];
      int step = k == 0 ? 1 : Double.compare(sorted.delays[k], sorted.delays[k - 1]);
      inOrder &= step > 0 || (step == 0 && index > sorted.order[k - 1]);
    }
    if (!inOrder) {
      sort(sorted);
    }
    for (int k = 0; k < unsorted.length; k++) {
      Link link = links.get(sorted.order[k]);
      sorted.weights[k] = tile.get(link.weight, lane);
      sorted.states[k] = link.state;
      sorted.targets[k] = tile.offset(targets.get(sorted.order[k]));
    }
  }

  /** The sort is stable, so the order of a sum's terms depends on the member alone. */
  private void sort(Sorted sorted) {
    double[] delays = sorted.delays;
    Arrays.sort(delays);
    Arrays.fill(ties, 0);
    for (int index = 0; index < unsorted.length; index++) {
      int low = 0;
      int high = delays.length - 1;
      while (low < high) {
        int middle = (low + high) >>> 1;
        if (Double.compare(delays[middle], unsorted[index]) < 0) {
          low = middle + 1;
        } else {
          high = middle;
        }
      }
      sorted.order[low + ties[low]++] = index;
    }
  }
}
