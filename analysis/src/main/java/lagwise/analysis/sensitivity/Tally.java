package lagwise.analysis.sensitivity;

/**
 * The running mean, deviation and range of single values, by Welford's update. NaN is passed over.
 */
final class Tally {
  long count;
  double mean;
  double low = Double.POSITIVE_INFINITY;
  double high = Double.NEGATIVE_INFINITY;
  private double squares;

  void add(double value) {
    if (!Double.isNaN(value)) {
      double step = value - mean;
      count++;
      mean += step / (double) count;
      squares += step * (value - mean);
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
  }

  double meanSquareDeviation() {
    return squares / (double) count;
  }

  double sd() {
    return Math.sqrt(squares / (double) (count - 1));
  }
}
