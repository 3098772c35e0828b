package lagwise.analysis.internal.statistics;

import java.util.Arrays;
import lagwise.analysis.internal.sampling.SplitMix64;

/**
 * A weighted sample that is fine near chosen quantiles and coarse elsewhere, as the targeted
 * summaries of Cormode, Korn, Muthukrishnan and Srivastava (2005) are. It keeps about a hundred
 * values for each quantile.
 *
 * <p>Neighbours merge into one of their values, chosen at random in proportion to their weights. So
 * every rank stays unbiased, and the spread of independent sketches includes their own error.
 */
final class TargetedSketch {
  /** A weight may be this fraction of its distance in rank from the nearest quantile. */
  private static final double RESOLUTION = 0.25;

  /** Scratch space that all the sketches on one thread share. */
  static final class Workspace {
    private double[] values = {};
    private int[] ranks = {};
  }

  private final long key;
  private double[] values = {};

  /** The total weight of each value and those below it. */
  private int[] ranks = {};

  private int size;
  private long draws;

  /** Starts a sketch whose random choices are independent of those with another key. */
  TargetedSketch(long key) {
    this.key = key;
  }

  /**
   * Adds finite values, and sorts them.
   *
   * @param probabilities of the chosen quantiles, in ascending order
   */
  void add(double[] added, int length, double[] probabilities, Workspace work) {
    Arrays.sort(added, 0, length);
    if (work.values.length < size + length) {
      work.values = new double[2 * (size + length)];
      work.ranks = new int[work.values.length];
    }
    int total = rankBefore(ranks, size) + length;
    double sqrtTotal = Math.sqrt(total);
    int kept = 0;
    int target = 0;
    for (int old = 0, next = 0; old < size || next < length; ) {
      boolean isOld = next == length || (old < size && values[old] <= added[next]);
      double value = isOld ? values[old++] : added[next];
      while (next < length && added[next] == value) {
        next++;
      }
      int rank = rankBefore(ranks, old) + next;
      int start = rankBefore(work.ranks, Math.max(0, kept - 1));
      while (target < probabilities.length && probabilities[target] * total < start) {
        target++;
      }
      double distance =
          Math.min(
              target > 0 ? start - probabilities[target - 1] * total : total,
              target < probabilities.length ? probabilities[target] * total - rank : total);
      // Sampling moves a rank by less than sqrtTotal, so beyond that the weights may grow faster.
      double maxWeight = RESOLUTION * Math.max(0, distance) * (1 + distance / sqrtTotal);
      if (kept == 0 || rank - start > maxWeight) {
        work.values[kept++] = value;
      } else if (nextUniform() * (rank - start) < rank - work.ranks[kept - 1]) {
        work.values[kept - 1] = value;
      }
      work.ranks[kept - 1] = rank;
    }
    copy(work, kept);
  }

  /** Returns an unbiased estimate of how many values are at most a number. */
  int countAtMost(double number) {
    int low = 0;
    for (int high = size; low < high; ) {
      int middle = (low + high) >>> 1;
      if (values[middle] <= number) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return rankBefore(ranks, low);
  }

  int size() {
    return size;
  }

  private double nextUniform() {
    return SplitMix64.toUnitInterval(SplitMix64.of(key, draws++));
  }

  private static int rankBefore(int[] ranks, int index) {
    return index == 0 ? 0 : ranks[index - 1];
  }

  private void copy(Workspace work, int kept) {
    if (values.length < kept) {
      values = new double[kept + kept / 8];
      ranks = new int[values.length];
    }
    System.arraycopy(work.values, 0, values, 0, kept);
    System.arraycopy(work.ranks, 0, ranks, 0, kept);
    size = kept;
  }
}
