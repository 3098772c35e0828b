package lagwise.solver.internal.step;

import java.util.Arrays;

/**
 * The times at which one member's solution or a derivative of it jumped. They are numbered from the
 * start, also after the oldest have been dropped.
 */
final class Jumps {
  private double[] times = new double[32];
  private int[] orders = new int[times.length];
  private long[] lastBefore = new long[times.length];
  private long[] firstAfter = new long[times.length];
  private long dropped;
  private int size;

  void clear() {
    dropped = 0;
    size = 0;
  }

  long count() {
    return dropped + size;
  }

  /** Returns the fewest jumps that a lag can still have behind it. */
  long fewest() {
    return dropped == 0 ? 0 : dropped + 1;
  }

  double time(long jump) {
    if (jump < dropped) {
      return Double.NEGATIVE_INFINITY;
    }
    return jump < count() ? times[(int) (jump - dropped)] : Double.POSITIVE_INFINITY;
  }

  /** Returns which derivative jumped; 0 is the solution itself. */
  int order(long jump) {
    return orders[(int) (jump - dropped)];
  }

  long lastSegmentBefore(long jump) {
    return jump < count() ? lastBefore[(int) (jump - dropped)] : Long.MAX_VALUE;
  }

  long firstSegmentAfter(long jump) {
    return jump < 0 ? 0 : firstAfter[(int) (jump - dropped)];
  }

  /** Adds a jump after so many segments, or merges it with one that is within the slack. */
  void add(double time, double slack, int order, long segments) {
    if (size == 0 || time > times[size - 1] + slack) {
      times[size] = time;
      orders[size] = order;
      lastBefore[size++] = segments - 1;
    }
    orders[size - 1] = Math.min(orders[size - 1], order);
    firstAfter[size - 1] = segments;
  }

  boolean isFull() {
    return size == times.length;
  }

  /**
   * Drops the jumps that no lag is at and that are out of reach, and grows if that frees little.
   */
  void makeRoom(long leastPiece, double horizon, long oldestSegment) {
    int old = 0;
    while (old + 1 < size
        && dropped + old + 1 < leastPiece
        && (times[old + 1] < horizon || firstAfter[old + 1] < oldestSegment)) {
      old++;
    }
    size -= old;
    dropped += old;
    System.arraycopy(times, old, times, 0, size);
    System.arraycopy(orders, old, orders, 0, size);
    System.arraycopy(lastBefore, old, lastBefore, 0, size);
    System.arraycopy(firstAfter, old, firstAfter, 0, size);
    if (2 * size > times.length) {
      times = Arrays.copyOf(times, 2 * times.length);
      orders = Arrays.copyOf(orders, times.length);
      lastBefore = Arrays.copyOf(lastBefore, times.length);
      firstAfter = Arrays.copyOf(firstAfter, times.length);
    }
  }
}
