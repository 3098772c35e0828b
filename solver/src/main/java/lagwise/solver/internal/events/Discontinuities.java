package lagwise.solver.internal.events;

import java.util.Arrays;
import lagwise.solver.internal.past.Lag;

/**
 * The times at which one member's solution or a derivative of it jumped. They are numbered from the
 * start, also after the oldest have been dropped.
 */
final class Discontinuities {
  private double[] times = new double[32];
  private int[] orders = new int[times.length];

  /** The latest of the times that were merged into each. */
  private double[] lastTimes = new double[times.length];

  /** A bound on each jump's size, relative to the primary discontinuity that it descends from. */
  private double[] amplitudes = new double[times.length];

  private long dropped;
  private int size;

  void clear() {
    dropped = 0;
    size = 0;
  }

  long count() {
    return dropped + size;
  }

  /** Returns the lowest piece that a lag can still be in, now that the oldest have been dropped. */
  long minCount() {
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

  double amplitude(long jump) {
    return amplitudes[(int) (jump - dropped)];
  }

  /** Returns the last of the times merged into a jump, which is where the next piece starts. */
  double after(long jump) {
    return jump < 0 ? Lag.DISTANT_PAST : lastTimes[(int) (jump - dropped)];
  }

  /** Adds a jump, or merges it with the last if their times differ only by rounding. */
  void add(double time, double resolution, int order, double amplitude) {
    if (size == 0 || time > times[size - 1] + resolution) {
      times[size] = time;
      amplitudes[size] = amplitude;
      orders[size++] = order;
    } else if (order <= orders[size - 1]) {
      // Of merged jumps, those in the lowest derivative count, and add up.
      amplitudes[size - 1] =
          order < orders[size - 1] ? amplitude : amplitudes[size - 1] + amplitude;
      orders[size - 1] = order;
    }
    lastTimes[size - 1] = time;
  }

  boolean isFull() {
    return size == times.length;
  }

  /** Drops the jumps behind every lag and the horizon, and grows if that frees little. */
  void ensureCapacity(long minPiece, double horizon) {
    int old = 0;
    while (old + 1 < size && dropped + old + 1 < minPiece && times[old + 1] < horizon) {
      old++;
    }
    size -= old;
    dropped += old;
    System.arraycopy(times, old, times, 0, size);
    System.arraycopy(orders, old, orders, 0, size);
    System.arraycopy(lastTimes, old, lastTimes, 0, size);
    System.arraycopy(amplitudes, old, amplitudes, 0, size);
    if (2 * size > times.length) {
      times = Arrays.copyOf(times, 2 * times.length);
      amplitudes = Arrays.copyOf(amplitudes, times.length);
      orders = Arrays.copyOf(orders, times.length);
      lastTimes = Arrays.copyOf(lastTimes, times.length);
    }
  }
}
