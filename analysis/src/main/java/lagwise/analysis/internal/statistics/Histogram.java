package lagwise.analysis.internal.statistics;

import java.util.Optional;
import java.util.function.DoubleUnaryOperator;

/**
 * Counts values in a few thousand buckets, at the cost of a shift and an increment each. It rejects
 * values that are out of range, or whose bucket is full.
 *
 * <p>A value's bucket comes from the IEEE 754 bits of its distance from an origin, which grow like
 * the distance's logarithm. The origin is chosen to fill the buckets evenly: close to a skewed
 * sample, and far from a symmetric one.
 */
final class Histogram {
  private static final int MAX_BUCKETS = 2048;

  /** In multiples of the sample's range. At this distance the buckets have nearly equal widths. */
  private static final double MAX_ORIGIN_DISTANCE = 16;

  /** The fraction of a sample that is left out at each end, so that outliers do not spread it. */
  private static final double TRIMMED_FRACTION = 0.001;

  /** 1 if the origin is below the values, and -1 if it is above. */
  private final double direction;

  private final double origin;
  private final long firstBits;
  private final int shift;
  private final int[] counts;
  private int bucketCapacity;

  private Histogram(double direction, double origin, long firstBits, long range) {
    this.direction = direction;
    this.origin = origin;
    this.firstBits = firstBits;
    shift = Long.SIZE - Long.numberOfLeadingZeros((range / MAX_BUCKETS) | 1);
    counts = new int[(int) (range >>> shift)];
  }

  /** Returns buckets within the range of a sorted sample, or nothing if it has no spread. */
  static Optional<Histogram> fittedTo(double[] sorted) {
    int length = sorted.length;
    int trimmed = (int) (TRIMMED_FRACTION * length);
    double low = sorted[trimmed];
    double high = sorted[length - 1 - trimmed];
    double median = sorted[length / 2];
    double direction = median - low <= high - median ? 1 : -1;
    double near = direction > 0 ? low : high;
    double far = direction > 0 ? high : low;
    // The median's distance from the origin is to be the geometric mean of the ends' distances.
    double fraction = (median - near) / (far - near);
    double distance = Math.min(fraction * fraction / (1 - 2 * fraction), MAX_ORIGIN_DISTANCE);
    double origin = near - (far - near) * distance;
    double first = direction * (near - origin) + 0.0;
    double last = direction * (far - origin);
    if (!(first >= 0 && first < last && last < Double.POSITIVE_INFINITY)) {
      return Optional.empty();
    }
    // Rounding could give a value beyond an end the same distance, so both ends are left out.
    long firstBits = Double.doubleToRawLongBits(first) + 1;
    return Optional.of(
        new Histogram(direction, origin, firstBits, Double.doubleToRawLongBits(last) - firstBits));
  }

  /**
   * Counts finite values, and moves those that it rejects to the front.
   *
   * @param maxFraction the fraction of all values so far that one bucket may hold
   * @return how many it rejected
   */
  int add(double[] values, int length, double maxFraction) {
    // Adding up the counts also brings them into the cache, far sooner than the values would.
    long total = length;
    for (int count : counts) {
      total += count;
    }
    bucketCapacity = Math.max(bucketCapacity, (int) (maxFraction * (double) total));
    // Below the origin a difference has its sign set, and its other bits still grow with distance.
    long signedBits = direction > 0 ? firstBits : firstBits | Long.MIN_VALUE;
    return count(values, length, bucketCapacity, counts, origin, signedBits, shift);
  }

  /** Returns how many values a bucket may hold by now. */
  int bucketCapacity() {
    return bucketCapacity;
  }

  /** The fields come as arguments, or the JIT would read them anew for each value. */
  private static int count(
      double[] values,
      int length,
      int capacity,
      int[] counts,
      double origin,
      long firstBits,
      int shift) {
    int rejected = 0;
    for (int i = 0; i < length; i++) {
      double value = values[i];
      long bucket = (Double.doubleToRawLongBits(value - origin) - firstBits) >>> shift;
      if (bucket < counts.length && counts[(int) bucket] < capacity) {
        counts[(int) bucket]++;
      } else {
        values[rejected++] = value;
      }
    }
    return rejected;
  }

  /** Returns about how many values are at most any number, if each bucket's are spread evenly. */
  DoubleUnaryOperator rankFunction() {
    long[] cumulative = new long[counts.length + 1];
    for (int bucket = 0; bucket < counts.length; bucket++) {
      cumulative[bucket + 1] = cumulative[bucket] + counts[bucket];
    }
    return number -> {
      double distance = Math.max(0, direction * (number - origin));
      long offset = Math.max(0, Double.doubleToRawLongBits(distance) - firstBits);
      int bucket = (int) Math.min(counts.length, offset >>> shift);
      double fraction = Math.scalb((double) (offset - ((long) bucket << shift)), -shift);
      double count =
          (double) cumulative[bucket] + (bucket < counts.length ? fraction * counts[bucket] : 0);
      return direction > 0 ? count : (double) cumulative[counts.length] - count;
    };
  }
}
