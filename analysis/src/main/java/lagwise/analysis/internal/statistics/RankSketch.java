package lagwise.analysis.internal.statistics;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/**
 * The quantile summary of Greenwald and Khanna (2001), fed in blocks. Its error in rank is bounded
 * whatever the values and their order.
 *
 * <p>It keeps a few hundred of the values as <em>knots</em>, including the minimum and the maximum,
 * and counts the rest in the gaps between them. In the paper's notation a knot is v, its gap plus
 * its ties is g, and its delta is the uncertainty of its rank. A gap that would exceed its limit
 * gets new knots. Once the knots have settled, a value costs one search and one increment.
 */
final class RankSketch {
  /** Merged gaps are filled only to this fraction of their limit, so that they can still grow. */
  private static final double FILL = 0.75;

  /** Scratch space that all the sketches on one thread share. */
  static final class Workspace {
    private final RankSketch rebuilt = new RankSketch();
    private final int[] slots;
    private double[] padded = {};
    private int[] counts = {};

    Workspace(int blockSize) {
      slots = new int[blockSize];
    }
  }

  private double[] knots = {};

  /** The values counted at each knot. */
  private long[] ties = {};

  /** The values counted between each knot and the one before. */
  private long[] gaps = {};

  /** How many values counted above each knot may in truth lie below it. */
  private long[] deltas = {};

  private int size;
  private long count;

  /**
   * Adds finite values, and overwrites them.
   *
   * @param maxGap how many values one gap may hold; at 0 nothing is lost
   */
  void add(double[] values, int length, long maxGap, Workspace work) {
    count += length;
    for (int i = 0; i < length; i++) {
      values[i] += 0.0; // turns -0.0 into 0.0
    }
    int unplaced = length;
    if (size > 0 && length > 0) {
      locate(values, length, work);
      unplaced = absorb(maxGap, work.counts) ? 0 : keepUnplaced(values, length, work);
    }
    if (unplaced > 0) {
      Arrays.sort(values, 0, unplaced);
      insert(values, unplaced, maxGap, work.rebuilt);
    }
  }

  long count() {
    return count;
  }

  /** Returns the knots in ascending order. */
  double[] knots() {
    return Arrays.copyOf(knots, size);
  }

  /** Returns about how many values are at most any number, if each gap's are spread evenly. */
  DoubleUnaryOperator rankFunction() {
    double[] below = new double[size];
    long counted = 0;
    for (int i = 0; i < size; i++) {
      below[i] = (double) (counted + gaps[i]) + (double) deltas[i] / 2;
      counted += gaps[i] + ties[i];
    }
    return number -> {
      int found = Arrays.binarySearch(knots, 0, size, number + 0.0);
      int last = found >= 0 ? found : -found - 2;
      double atLast = last < 0 ? 0 : below[last] + (double) ties[last];
      if (found >= 0 || last < 0 || last == size - 1) {
        return atLast;
      }
      return atLast + fraction(knots[last], number, knots[last + 1]) * (below[last + 1] - atLast);
    };
  }

  /** Returns how far a number is along the way between two others, whose distance may overflow. */
  private static double fraction(double low, double number, double high) {
    double scale = Double.isFinite(high - low) ? 1 : 0.5;
    return (scale * number - scale * low) / (scale * high - scale * low);
  }

  /** Finds and counts each value's slot: 2i in the gap below knot i, and 2i + 1 on that knot. */
  private void locate(double[] values, int length, Workspace work) {
    int span = Integer.highestOneBit(size) * 2;
    if (work.padded.length < span) {
      work.padded = new double[span];
      work.counts = new int[2 * span];
    }
    System.arraycopy(knots, 0, work.padded, 0, size);
    Arrays.fill(work.padded, size, span, Double.POSITIVE_INFINITY);
    Arrays.fill(work.counts, 0, 2 * size + 1, 0);
    Arrays.fill(work.slots, 0, length, 0);
    // All values bisect together, and without branches, so that no search waits for another.
    for (int step = Integer.highestOneBit(size); step > 0; step /= 2) {
      bisect(work.padded, step, values, length, work.slots);
    }
    countSlots(work.padded, values, length, work.slots, work.counts);
  }

  private static void bisect(double[] knots, int step, double[] values, int length, int[] slots) {
    int mask = knots.length - 1;
    for (int i = 0; i < length; i++) {
      int slot = slots[i];
      slots[i] = slot + (step & signMask(knots[(slot + step - 1) & mask] - values[i]));
    }
  }

  private static void countSlots(
      double[] knots, double[] values, int length, int[] slots, int[] counts) {
    for (int i = 0; i < length; i++) {
      int slot = 2 * slots[i] + 1 + signMask(values[i] - knots[slots[i]]);
      slots[i] = slot;
      counts[slot]++;
    }
  }

  private static int signMask(double value) {
    return (int) (Double.doubleToRawLongBits(value) >> 63);
  }

  /** Adds and clears the counts that keep their gaps within the limit. Returns whether all did. */
  private boolean absorb(long maxGap, int[] counts) {
    int left = counts[2 * size];
    for (int i = 0; i < size; i++) {
      ties[i] += counts[2 * i + 1];
      counts[2 * i + 1] = 0;
      if (i > 0 && gaps[i] + deltas[i] + counts[2 * i] <= maxGap) {
        gaps[i] += counts[2 * i];
        counts[2 * i] = 0;
      }
      left += counts[2 * i];
    }
    return left == 0;
  }

  private static int keepUnplaced(double[] values, int length, Workspace work) {
    int kept = 0;
    for (int i = 0; i < length; i++) {
      if (work.counts[work.slots[i]] > 0) {
        values[kept++] = values[i];
      }
    }
    return kept;
  }

  /** Inserts sorted values as knots, and merges neighbouring gaps where the limit allows. */
  private void insert(double[] added, int length, long maxGap, RankSketch rebuilt) {
    rebuilt.size = 0;
    rebuilt.reserve(size + length);
    int next = 0;
    for (int i = 0; i <= size; i++) {
      while (next < length && (i == size || added[next] < knots[i])) {
        int tie = countTies(added, next, length, added[next]);
        rebuilt.append(added[next], tie, 0, i == size ? 0 : gaps[i] + deltas[i], maxGap);
        next += tie;
      }
      if (i < size) {
        int tie = countTies(added, next, length, knots[i]);
        rebuilt.append(knots[i], ties[i] + tie, gaps[i], deltas[i], maxGap);
        next += tie;
      }
    }
    size = rebuilt.size;
    reserve(size);
    System.arraycopy(rebuilt.knots, 0, knots, 0, size);
    System.arraycopy(rebuilt.ties, 0, ties, 0, size);
    System.arraycopy(rebuilt.gaps, 0, gaps, 0, size);
    System.arraycopy(rebuilt.deltas, 0, deltas, 0, size);
  }

  private static int countTies(double[] sorted, int from, int length, double value) {
    int end = from;
    while (end < length && sorted[end] == value) {
      end++;
    }
    return end - from;
  }

  private void append(double knot, long tie, long gap, long delta, long maxGap) {
    long joined = size > 1 ? gap + gaps[size - 1] + ties[size - 1] : Long.MAX_VALUE;
    boolean replacesLast = (double) joined <= FILL * (double) (maxGap - delta);
    int at = replacesLast ? size - 1 : size++;
    knots[at] = knot;
    ties[at] = tie;
    gaps[at] = replacesLast ? joined : gap;
    deltas[at] = delta;
  }

  /** Makes room for this many knots, forgetting the present ones if it has to grow. */
  private void reserve(int wanted) {
    if (knots.length < wanted) {
      int length = wanted + wanted / 8;
      knots = new double[length];
      ties = new long[length];
      gaps = new long[length];
      deltas = new long[length];
    }
  }
}
