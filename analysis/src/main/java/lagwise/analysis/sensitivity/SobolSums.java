package lagwise.analysis.sensitivity;

/**
 * Running sums for the Sobol indices of one quantity: Saltelli's 2010 estimator of the first-order
 * index, centred, and Jansen's of the total one. The intervals come from the delta method.
 *
 * <p>With a and b the values of members A and B, and d the change from A when one input is taken
 * from B, the terms are s = (a + b)/2, q = (a² + b²)/2, f = b d and g = d²/2.
 */
final class SobolSums {
  /** The sums that all inputs share, and their degrees in the values. */
  private static final int S = 0, Q = 1, SS = 2, SQ = 3, QQ = 4;

  private static final int[] SHARED_DEGREES = {1, 2, 2, 3, 4};

  /** Each input's own sums. */
  private static final int D = 0, DS = 1, DQ = 2, F = 3, FS = 4, FQ = 5, FD = 6, FF = 7;

  private static final int G = 8, GS = 9, GQ = 10, GG = 11;
  private static final int[] OWN_DEGREES = {1, 2, 3, 2, 3, 4, 3, 4, 2, 3, 4, 4};

  private final double[] shared = new double[SHARED_DEGREES.length];
  private final double[] own;
  private long count;
  private double low = Double.POSITIVE_INFINITY;
  private double high = Double.NEGATIVE_INFINITY;

  // Values count from the first one, in units of a power of two, so fourth powers neither cancel
  // nor leave the range of doubles.
  private double origin;
  private double scale = 0x1p1000;

  SobolSums(int inputs) {
    own = new double[inputs * OWN_DEGREES.length];
  }

  /** Adds one cell of a group's [place][cell] values, unless any is missing. */
  void add(double[][] group, int cell) {
    double start = count == 0 ? group[0][cell] : origin;
    double reach = 0;
    for (double[] member : group) {
      reach = Math.max(reach, Math.abs(member[cell] - start));
    }
    if (!Double.isFinite(reach)) {
      return;
    }
    origin = start;
    if (reach * scale > 0x1p20) {
      rescale(-Math.getExponent(reach) - Math.getExponent(scale));
    }
    count++;
    low = Math.min(low, Math.min(group[0][cell], group[1][cell]));
    high = Math.max(high, Math.max(group[0][cell], group[1][cell]));
    double a = (group[0][cell] - origin) * scale;
    double b = (group[1][cell] - origin) * scale;
    double s = (a + b) / 2;
    double q = (a * a + b * b) / 2;
    shared[S] += s;
    shared[Q] += q;
    shared[SS] += s * s;
    shared[SQ] += s * q;
    shared[QQ] += q * q;
    for (int place = 2; place < group.length; place++) {
      addOwn(
          (place - 2) * OWN_DEGREES.length, (group[place][cell] - group[0][cell]) * scale, b, s, q);
    }
  }

  long count() {
    return count;
  }

  double low() {
    return low;
  }

  double high() {
    return high;
  }

  /** Returns how many equal contributions to the variance would be as even as the real ones. */
  double effectiveCount() {
    return (double) count * variance() * variance() / meanSquareOfSpread();
  }

  Estimate first(int input) {
    double m = mean(S);
    return ratio(
        mean(input, F) - m * mean(input, D),
        mean(input, FF) - 2 * m * mean(input, FD) + 2 * m * m * mean(input, G),
        timesSpread(input, F, FS, FQ) - m * timesSpread(input, D, DS, DQ));
  }

  Estimate total(int input) {
    return ratio(mean(input, G), mean(input, GG), timesSpread(input, G, GS, GQ));
  }

  /**
   * Divides a term's mean by the variance, given its mean square and mean product with the spread.
   */
  private Estimate ratio(double mean, double meanSquare, double timesSpread) {
    double index = mean / variance();
    double residual = meanSquare - 2 * index * timesSpread + index * index * meanSquareOfSpread();
    double error = Math.sqrt(Math.max(0, residual) / (double) (count - 1)) / variance();
    return Estimate.around(index, error, count);
  }

  // A point's spread is q - 2 m s + m², its mean squared distance from the overall mean m.
  private double variance() {
    return mean(Q) - mean(S) * mean(S);
  }

  private double meanSquareOfSpread() {
    double m = mean(S);
    return mean(QQ) - 4 * m * mean(SQ) + m * m * (4 * mean(SS) + 2 * mean(Q) - 3 * m * m);
  }

  private double timesSpread(int input, int term, int timesS, int timesQ) {
    double m = mean(S);
    return mean(input, timesQ) - 2 * m * mean(input, timesS) + m * m * mean(input, term);
  }

  private double mean(int sum) {
    return shared[sum] / (double) count;
  }

  private double mean(int input, int sum) {
    return own[input * OWN_DEGREES.length + sum] / (double) count;
  }

  private void addOwn(int at, double d, double b, double s, double q) {
    double f = b * d;
    double g = d * d / 2;
    own[at + D] += d;
    own[at + DS] += d * s;
    own[at + DQ] += d * q;
    own[at + F] += f;
    own[at + FS] += f * s;
    own[at + FQ] += f * q;
    own[at + FD] += f * d;
    own[at + FF] += f * f;
    own[at + G] += g;
    own[at + GS] += g * s;
    own[at + GQ] += g * q;
    own[at + GG] += g * g;
  }

  private void rescale(int exponent) {
    scale = Math.scalb(scale, exponent);
    for (int i = 0; i < shared.length; i++) {
      shared[i] = Math.scalb(shared[i], exponent * SHARED_DEGREES[i]);
    }
    for (int i = 0; i < own.length; i++) {
      own[i] = Math.scalb(own[i], exponent * OWN_DEGREES[i % OWN_DEGREES.length]);
    }
  }
}
