package lagwise.analysis.internal.statistics;

/**
 * The mean and standard deviation of finite values, added singly or in blocks. A block is summed
 * relative to its first value and scaled if need be, to avoid cancellation and overflow, and is
 * merged by the pairwise update of Chan, Golub and LeVeque (1983).
 */
public final class Moments {
  private double count;
  private double mean;

  /** The root mean square deviation. Its square could overflow. */
  private double deviation;

  /** What single values have added to the sum of squared deviations. */
  private double singleSquares;

  /** Returns the moments of those values that are finite. */
  public static Moments of(double... values) {
    Moments moments = new Moments();
    moments.addFinite(values.clone(), values.length);
    return moments;
  }

  /** Adds one value by Welford's update. NaN is passed over. */
  public void add(double value) {
    if (!Double.isNaN(value)) {
      double delta = value - mean;
      count++;
      mean += delta / count;
      singleSquares += delta * (value - mean);
      deviation *= Math.sqrt((count - 1) / count);
    }
  }

  /** Adds those values that are finite, moves them to the front, and returns how many they are. */
  int addFinite(double[] values, int size) {
    if (size == 0 || add(values, size, 1)) {
      return size;
    }
    int finite = 0;
    double largest = Double.MIN_NORMAL;
    for (int i = 0; i < size; i++) {
      if (Double.isFinite(values[i])) {
        largest = Math.max(largest, Math.abs(values[i]));
        values[finite++] = values[i];
      }
    }
    if (finite > 0 && !add(values, finite, 1)) {
      add(values, finite, Math.scalb(0.5, -Math.getExponent(largest)));
    }
    return finite;
  }

  public long count() {
    return (long) count;
  }

  public double meanSquareDeviation() {
    return deviation * deviation + singleSquares / count;
  }

  public double mean() {
    return count > 0 ? mean : Double.NaN;
  }

  public double sd() {
    double ofSingles = Math.sqrt(singleSquares / (count - 1));
    return count > 1
        ? StrictMath.hypot(deviation * Math.sqrt(count / (count - 1)), ofSingles)
        : Double.NaN;
  }

  /**
   * Adds a block, or returns false if its scale is 1 and its values or their squares are out of
   * range.
   */
  private boolean add(double[] values, int size, double scale) {
    double shift = values[0] * scale + 0.0; // never -0.0
    double sum = 0;
    double squares = 0;
    // In pairs, fewer additions wait for each other. The first offset is zero, and may be left out.
    for (int i = size % 2; i < size - 1; i += 2) {
      double first = values[i] * scale - shift;
      double second = values[i + 1] * scale - shift;
      sum += first + second;
      squares += first * first + second * second;
    }
    boolean underflows = squares < 1e-280 && Math.abs(shift) < 1e-100;
    if (scale == 1 && (underflows || !(squares < 1e280) || !Double.isFinite(shift))) {
      return false;
    }
    double variance = Math.max(0, squares - sum * sum / size) / size;
    double centre = sum == 0 ? shift : (shift * size + sum) / size;
    merge(size, centre / scale, Math.sqrt(variance) / scale);
    return true;
  }

  private void merge(int size, double blockMean, double blockDeviation) {
    double weight = size / (count + size);
    double halfDelta = blockMean / 2 - mean / 2;
    double within =
        StrictMath.hypot(deviation * Math.sqrt(1 - weight), blockDeviation * Math.sqrt(weight));
    deviation = StrictMath.hypot(within, halfDelta * (2 * Math.sqrt(weight * (1 - weight))));
    mean = count == 0 ? blockMean : mean + halfDelta * (2 * weight);
    count += size;
  }
}
