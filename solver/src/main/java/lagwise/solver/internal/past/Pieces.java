package lagwise.solver.internal.past;

import static lagwise.kernel.spi.expr.Processor.fma;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A piecewise polynomial of degree 7, with an error estimate for each piece. The pieces lie in
 * order in one array, and each is known by its offset there.
 */
final class Pieces {
  static final int FROM = 0;
  static final int TO = 1;

  /** The polynomial's argument is {@code (v - CENTRE) SCALE}, which lies in [-1, 1]. */
  static final int CENTRE = 2;

  static final int SCALE = 3;

  /** A bound on the function's magnitude, and on its distance from the polynomial. */
  static final int SIZE = 4;

  static final int ERROR = 5;

  /** The mean magnitude of the samples. */
  static final int MEAN = 6;

  /** What {@link #boundLater} or {@link #boundEarlier} found. */
  static final int REST = 7;

  /** In how many divisions in a row the bounds were inconclusive, and the error did not fall. */
  static final int DOUBTS = 8;

  static final int STALLS = 9;

  /** 1 if the piece is to be divided. */
  static final int MARK = 10;

  /** How far the polynomial has moved by being merged with others. */
  private static final int DRIFT = 11;

  static final int COEFFICIENTS = 12;
  static final int TERMS = 8;
  static final int STRIDE = COEFFICIENTS + TERMS;
  static final GaussLegendre SAMPLES = new GaussLegendre(TERMS);

  /** Turns samples into Legendre coefficients. */
  private static final double[] TRANSFORM = new double[TERMS * TERMS];

  private static final double[] RECURRENCE =
      IntStream.range(0, TERMS).mapToDouble(n -> n / (n + 1.0)).toArray();

  static {
    for (int i = 0; i < TRANSFORM.length; i++) {
      int degree = i / TERMS;
      double polynomial = GaussLegendre.polynomial(degree, SAMPLES.nodes[i % TERMS]);
      TRANSFORM[i] = (degree + 0.5) * SAMPLES.weights[i % TERMS] * polynomial;
    }
  }

  double[] data = new double[4 * STRIDE];

  /** The offset after the last piece. */
  int end;

  private final double[] merged = new double[STRIDE];
  private final double[] arguments = new double[2 * TERMS];
  private final double[] values = new double[2 * TERMS];

  /** Returns the constant 1. */
  static Pieces one() {
    Pieces one = new Pieces();
    one.end = STRIDE;
    one.data[FROM] = Double.NEGATIVE_INFINITY;
    one.data[TO] = Double.POSITIVE_INFINITY;
    one.data[SIZE] = 1;
    one.data[REST] = 1;
    one.data[COEFFICIENTS] = 1;
    return one;
  }

  double width(int piece) {
    return data[piece + TO] - data[piece + FROM];
  }

  /** Returns the first piece that ends after a point, or else {@link #end}. */
  int find(double point) {
    int low = 0;
    for (int high = end / STRIDE; low < high; ) {
      int middle = (low + high) >>> 1;
      if (data[middle * STRIDE + TO] > point) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low * STRIDE;
  }

  /** Returns the value of a piece's polynomial at an argument in [-1, 1]. */
  static double value(double[] data, int piece, double x) {
    int at = piece + COEFFICIENTS;
    double higher = cubic(data[at + 4], data[at + 5], data[at + 6], data[at + 7], x);
    return cubic(data[at], data[at + 1], data[at + 2], fma(higher, x, data[at + 3]), x);
  }

  static double cubic(double c0, double c1, double c2, double c3, double x) {
    return fma(fma(fma(c3, x, c2), x, c1), x, c0);
  }

  /**
   * Interpolates values at the {@link #SAMPLES}. The error is that of the next two Legendre terms,
   * at the rate at which the last ones fall.
   */
  void interpolate(int piece, double from, double to, double[] samples) {
    int at = piece + COEFFICIENTS;
    double size = 0;
    double mean = 0;
    for (int degree = 0; degree < TERMS; degree++) {
      // Taking one value off the others leaves a constant exact.
      double sum = 0;
      for (int i = 1; i < TERMS; i++) {
        sum += TRANSFORM[degree * TERMS + i] * (samples[i] - samples[0]);
      }
      data[at + degree] = degree == 0 ? sum + samples[0] : sum;
      size = Math.max(size, Math.abs(samples[degree]));
      mean += 0.5 * SAMPLES.weights[degree] * Math.abs(samples[degree]);
    }
    data[piece + FROM] = from;
    data[piece + TO] = to;
    data[piece + CENTRE] = from + 0.5 * (to - from);
    data[piece + SCALE] = 2 / (to - from);
    data[piece + SIZE] = size;
    data[piece + MEAN] = mean;
    double last = Math.abs(data[at + 6]) + Math.abs(data[at + 7]);
    double before = Math.abs(data[at + 4]) + Math.abs(data[at + 5]);
    data[piece + ERROR] = last < before ? last * (last / before) : last;
    data[piece + MARK] = 0;
    data[piece + DRIFT] = 0;
    toPowers(data, at);
  }

  /**
   * Replaces the last two pieces by their least-squares polynomial, if that is within a relative
   * tolerance of both. A merged piece counts as exact, since it is never divided.
   */
  void mergeLast(double tolerance) {
    int second = end - STRIDE;
    int first = second - STRIDE;
    double allowed = tolerance * Math.min(data[first + MEAN], data[second + MEAN]);
    double drift = data[first + DRIFT] + Math.max(data[first + ERROR], data[second + ERROR]);
    if (!(drift <= allowed && allowed < Double.POSITIVE_INFINITY)) {
      return;
    }
    double half = 0.5 * (data[second + TO] - data[first + FROM]);
    double centre = data[first + FROM] + half;
    Arrays.fill(merged, 0);
    for (int i = 0; i < 2 * TERMS; i++) {
      int piece = i < TERMS ? first : second;
      double radius = 0.5 * width(piece);
      double along = radius * (1 + SAMPLES.nodes[i % TERMS]);
      values[i] =
          value(
              data,
              piece,
              (data[piece + FROM] - data[piece + CENTRE] + along) * data[piece + SCALE]);
      arguments[i] = (data[piece + FROM] - centre + along) / half;
      // Taking one value off the others leaves a constant exact.
      addMoments(
          arguments[i], (values[i] - values[0]) * SAMPLES.weights[i % TERMS] * radius / half);
    }
    for (int degree = 0; degree < TERMS; degree++) {
      merged[COEFFICIENTS + degree] *= degree + 0.5;
    }
    merged[COEFFICIENTS] += values[0];
    // The quadrature is exact only if the last terms are small.
    double last = merged[STRIDE - 1];
    toPowers(merged, COEFFICIENTS);
    double residual = 0;
    for (int i = 0; i < 2 * TERMS; i++) {
      double distance = Math.abs(value(merged, 0, arguments[i]) - values[i]);
      residual = distance > residual ? distance : residual;
    }
    if (drift + residual <= allowed && last * last <= allowed * data[first + MEAN]) {
      merged[FROM] = data[first + FROM];
      merged[TO] = data[second + TO];
      merged[CENTRE] = centre;
      merged[SCALE] = 1 / half;
      merged[SIZE] = Math.max(data[first + SIZE], data[second + SIZE]);
      merged[MEAN] =
          (data[first + MEAN] * width(first) + data[second + MEAN] * width(second)) / (2 * half);
      merged[REST] = data[second + REST];
      merged[DRIFT] = drift + residual;
      System.arraycopy(merged, 0, data, first, STRIDE);
      end = second;
    }
  }

  /** Adds a weight times each Legendre polynomial at x. */
  private void addMoments(double x, double weight) {
    double before = 0;
    double value = weight;
    for (int degree = 0; degree < TERMS; degree++) {
      merged[COEFFICIENTS + degree] += value;
      double product = x * value;
      double next = product + RECURRENCE[degree] * (product - before);
      before = value;
      value = next;
    }
  }

  private static void toPowers(double[] c, int at) {
    c[at] += -0.5 * c[at + 2] + 0.375 * c[at + 4] - 0.3125 * c[at + 6];
    c[at + 1] += -1.5 * c[at + 3] + 1.875 * c[at + 5] - 2.1875 * c[at + 7];
    c[at + 2] = 1.5 * c[at + 2] - 3.75 * c[at + 4] + 6.5625 * c[at + 6];
    c[at + 3] = 2.5 * c[at + 3] - 8.75 * c[at + 5] + 19.6875 * c[at + 7];
    c[at + 4] = 4.375 * c[at + 4] - 19.6875 * c[at + 6];
    c[at + 5] = 7.875 * c[at + 5] - 43.3125 * c[at + 7];
    c[at + 6] *= 14.4375;
    c[at + 7] *= 26.8125;
  }

  boolean isConstant(int piece) {
    boolean constant = data[piece + ERROR] == 0;
    for (int degree = 1; constant && degree < TERMS; degree++) {
      constant = data[piece + COEFFICIENTS + degree] == 0;
    }
    return constant;
  }

  /** Makes room for more pieces at the end, and counts them. */
  void grow(int pieces) {
    end += pieces * STRIDE;
    if (end > data.length) {
      data = Arrays.copyOf(data, 2 * end);
    }
  }

  /** Drops what lies after a point. */
  void truncate(double point) {
    while (end > 0 && data[end - STRIDE + FROM] >= point) {
      end -= STRIDE;
    }
    if (end > 0 && data[end - STRIDE + TO] > point) {
      data[end - STRIDE + TO] = point;
    }
  }

  /** Drops the pieces before a point, once they are half of all. */
  void dropBefore(double point) {
    if (end > 0 && data[end / STRIDE / 2 * STRIDE + TO] < point) {
      int first = find(point);
      end -= first;
      System.arraycopy(data, first, data, 0, end);
      boundEarlier(0);
    }
  }

  /** Bounds the integral of the magnitude from each piece on. */
  void boundLater() {
    double mass = 0;
    for (int piece = end - STRIDE; piece >= 0; piece -= STRIDE) {
      mass += data[piece + SIZE] * width(piece);
      data[piece + REST] = mass;
    }
  }

  /** Bounds the magnitude up to each piece, from this one on. */
  void boundEarlier(int first) {
    double size = first == 0 ? 0 : data[first - STRIDE + REST];
    for (int piece = first; piece < end; piece += STRIDE) {
      size = Math.max(size, data[piece + SIZE]);
      data[piece + REST] = size;
    }
  }

  /** Returns the integral of the magnitude over a range, as far as it is finite. */
  double mass(double from, double to) {
    double mass = 0;
    for (int piece = find(from); piece < end && data[piece + FROM] < to; piece += STRIDE) {
      double part = data[piece + MEAN] * overlap(piece, from, to);
      mass += part < Double.POSITIVE_INFINITY ? part : 0;
    }
    return mass;
  }

  double overlap(int piece, double from, double to) {
    double low = data[piece + FROM];
    double high = data[piece + TO];
    return (high < to ? high : to) - (low > from ? low : from);
  }
}
