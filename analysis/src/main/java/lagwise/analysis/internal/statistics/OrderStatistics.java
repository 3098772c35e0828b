package lagwise.analysis.internal.statistics;

import java.util.List;
import java.util.function.DoubleUnaryOperator;

/**
 * Finds the value of any rank, among values that were counted in several parts.
 *
 * @param knots some of the values in ascending order, including the minimum and the maximum
 * @param rankFunctions for each part, how many of its values are at most a number
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record OrderStatistics(long count, double[] knots, List<DoubleUnaryOperator> rankFunctions) {

  /** Interpolates between the values of the two nearest ranks. */
  double quantile(double probability) {
    if (count == 0) {
      return Double.NaN;
    }
    double rank = probability * (double) (count - 1);
    double whole = Math.floor(rank);
    double low = valueOfRank(whole);
    return rank == whole ? low : interpolate(low, valueOfRank(whole + 1), rank - whole);
  }

  private static double interpolate(double low, double high, double fraction) {
    double width = high - low;
    return Double.isFinite(width)
        ? Math.min(high, low + fraction * width)
        : (1 - fraction) * low + fraction * high;
  }

  /** Bisects among the knots, and then, unless a knot has that rank, among all doubles. */
  private double valueOfRank(double rank) {
    int first = 0;
    for (int last = knots.length - 1; first < last; ) {
      int middle = (first + last) / 2;
      if (reaches(knots[middle], rank)) {
        last = middle;
      } else {
        first = middle + 1;
      }
    }
    if (first == 0 || !reaches(Math.nextDown(knots[first]), rank)) {
      return knots[first];
    }
    long low = ordinal(knots[first - 1]);
    long high = ordinal(knots[first]);
    while (low + 1 < high) {
      // The mean of the two, whose sum could overflow.
      long middle = (low & high) + ((low ^ high) >> 1);
      if (reaches(fromOrdinal(middle), rank)) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return fromOrdinal(high);
  }

  /** Returns whether the value of a rank, counted from 0, is at most a number. */
  private boolean reaches(double number, double rank) {
    double atMost = 0;
    for (DoubleUnaryOperator rankFunction : rankFunctions) {
      atMost += rankFunction.applyAsDouble(number);
    }
    return atMost >= rank + 0.5;
  }

  /** Maps doubles to longs in order, so that adjacent doubles differ by 1. */
  private static long ordinal(double number) {
    long magnitude = Double.doubleToRawLongBits(Math.abs(number));
    return number < 0 ? -magnitude : magnitude;
  }

  private static double fromOrdinal(long ordinal) {
    double magnitude = Double.longBitsToDouble(Math.abs(ordinal));
    return ordinal < 0 ? -magnitude : magnitude;
  }
}
