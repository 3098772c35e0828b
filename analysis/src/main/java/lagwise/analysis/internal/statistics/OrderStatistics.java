package lagwise.analysis.internal.statistics;

import java.util.List;
import java.util.function.DoubleUnaryOperator;

/** Finds the value of any rank, given how many values are at most each number. */
final class OrderStatistics {
  private final long count;
  private final double[] marks;
  private final List<DoubleUnaryOperator> distributions;

  /**
   * Takes values that were counted in several parts.
   *
   * @param marks some of the values in ascending order, the least and the greatest among them
   * @param distributions for each part, how many of its values are at most a number
   */
  OrderStatistics(long count, double[] marks, List<DoubleUnaryOperator> distributions) {
    this.count = count;
    this.marks = marks;
    this.distributions = distributions;
  }

  long count() {
    return count;
  }

  /** Interpolates between the values of the two nearest ranks. */
  double quantile(double probability) {
    if (count == 0) {
      return Double.NaN;
    }
    double rank = probability * (double) (count - 1);
    double whole = Math.floor(rank);
    double low = valueOfRank(whole);
    return rank == whole ? low : between(low, valueOfRank(whole + 1), rank - whole);
  }

  private static double between(double low, double high, double share) {
    double width = high - low;
    return Double.isFinite(width)
        ? Math.min(high, low + share * width)
        : (1 - share) * low + share * high;
  }

  /** Bisects among the marks, and then, unless a mark has that rank, among all numbers. */
  private double valueOfRank(double rank) {
    int first = 0;
    for (int last = marks.length - 1; first < last; ) {
      int middle = (first + last) / 2;
      if (reaches(marks[middle], rank)) {
        last = middle;
      } else {
        first = middle + 1;
      }
    }
    if (first == 0 || !reaches(Math.nextDown(marks[first]), rank)) {
      return marks[first];
    }
    long low = ordinal(marks[first - 1]);
    long high = ordinal(marks[first]);
    while (low + 1 < high) {
      // The mean of the two, whose sum could overflow.
      long middle = (low & high) + ((low ^ high) >> 1);
      if (reaches(number(middle), rank)) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return number(high);
  }

  /** Returns whether the value of a rank, counted from 0, is at most a number. */
  private boolean reaches(double number, double rank) {
    double atMost = 0;
    for (DoubleUnaryOperator distribution : distributions) {
      atMost += distribution.applyAsDouble(number);
    }
    return atMost >= rank + 0.5;
  }

  /** Counts the floating-point numbers from zero. */
  private static long ordinal(double number) {
    long size = Double.doubleToRawLongBits(Math.abs(number));
    return number < 0 ? -size : size;
  }

  private static double number(long ordinal) {
    double size = Double.longBitsToDouble(Math.abs(ordinal));
    return ordinal < 0 ? -size : size;
  }
}
