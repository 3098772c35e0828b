package lagwise.solver.internal.past;

import static lagwise.kernel.spi.expr.Processor.fma;
import static lagwise.solver.internal.past.Pieces.CENTRE;
import static lagwise.solver.internal.past.Pieces.COEFFICIENTS;
import static lagwise.solver.internal.past.Pieces.ERROR;
import static lagwise.solver.internal.past.Pieces.FROM;
import static lagwise.solver.internal.past.Pieces.REST;
import static lagwise.solver.internal.past.Pieces.SCALE;
import static lagwise.solver.internal.past.Pieces.SIZE;
import static lagwise.solver.internal.past.Pieces.STRIDE;
import static lagwise.solver.internal.past.Pieces.TO;
import static lagwise.solver.internal.past.Pieces.cubic;

import org.jspecify.annotations.Nullable;

/**
 * Integrates the product of a kernel k(s) and a signal g(t - s) over the age s, with global error
 * control. A panel is where one piece of each overlaps, and Gauss's rule is exact there but for the
 * pieces' own errors. Each error is weighted by the size of the other factor, so a piece is
 * divided, and a tail is cut, according to what it contributes.
 */
final class Quadrature {
  private static final int NODES = 6;
  private static final GaussLegendre RULE = new GaussLegendre(NODES);
  private static final Pieces ONE = Pieces.one();

  /** A panel, or all that is left, is skipped if it is below this fraction of the allowed error. */
  private static final double NEGLIGIBLE_PANEL = 1e-3;

  private static final double NEGLIGIBLE_REST = 0.1;

  /** At a singularity, pieces that cannot be divided may leave this many times that error. */
  private static final double SINGULAR_ERROR = 400;

  /** The last integral, which is NaN if it does not converge, and that of the magnitude. */
  double value;

  double magnitude;

  /** The integrand's mean magnitude on the panel at the oldest age, or 0 if that was skipped. */
  double atOldest;

  private final KernelApproximation kernel;
  private final @Nullable SignalApproximation signal;
  private double error;

  /** The largest error that one divisible piece has in one panel. */
  private double worst;

  /** The factors' mean magnitudes on the last panel. */
  private double kernelMean;

  private double signalMean;

  /** Takes no signal for the constant 1. */
  Quadrature(KernelApproximation kernel, @Nullable SignalApproximation signal) {
    this.kernel = kernel;
    this.signal = signal;
  }

  /**
   * Integrates between two ages, and returns false if that does not converge.
   *
   * @param others the magnitude of the rest of the integral, which shares the tolerance
   */
  boolean integrate(int lane, double time, double young, double old, double others) {
    double tolerance = kernel.tolerance(lane);
    for (int added = 0; added < Approximation.MAX_DIVISIONS; ) {
      sum(lane, time, young, old, others, Double.POSITIVE_INFINITY);
      double allowed = tolerance * (magnitude + others);
      if (error <= allowed + Approximation.UNDERFLOW) {
        return true;
      }
      sum(
          lane,
          time,
          young,
          old,
          others,
          Approximation.limit(Math.min(allowed / 4, worst / 2), worst));
      int divided = kernel.divideMarked(lane) + (signal == null ? 0 : signal.divideMarked(lane));
      if (divided == 0 && error <= SINGULAR_ERROR * allowed) {
        return true;
      }
      added += divided == 0 ? Approximation.MAX_DIVISIONS : divided;
    }
    value = Double.NaN;
    return false;
  }

  /** Sums the panels, and marks each piece whose error in a panel is above a limit. */
  private void sum(int lane, double time, double young, double old, double others, double limit) {
    Pieces kernels = kernel.pieces[lane];
    Pieces signals = signal == null ? ONE : signal.pieces[lane];
    double[] k = kernels.data;
    double[] g = signals.data;
    double tolerance = kernel.tolerance(lane);
    double total = 0;
    double size = 0;
    double errors = 0;

    atOldest = 0;
    worst = 0;
    int i = kernels.find(young);
    int j = Math.min(signals.find(time - young), signals.end - STRIDE);
    for (double age = young; age < old && i < kernels.end && j >= 0; ) {
      double allowed = tolerance * (size + others);
      if (k[i + REST] * g[j + REST] <= NEGLIGIBLE_REST * allowed) {
        break;
      }
      double kernelEnd = k[i + TO];
      double signalEnd = time - g[j + FROM];
      double next = kernelEnd < signalEnd ? kernelEnd : signalEnd;
      next = next < old ? next : old;
      double width = next - age;
      // This is false if either is zero, even if the other is not finite.
      if (width * k[i + SIZE] * g[j + SIZE] > NEGLIGIBLE_PANEL * allowed) {
        // Ages are rounded more coarsely than the times close to 0.
        width = width < signals.width(j) ? width : signals.width(j);
        double panel = panel(k, i, g, j, time, age, width);
        double ofKernel = weighted(k[i + ERROR], signalMean + g[j + ERROR]) * width;
        double ofSignal = weighted(g[j + ERROR], kernelMean + k[i + ERROR]) * width;
        if (Double.isFinite(panel)) {
          size += Math.abs(panel);
          atOldest = next == old ? Math.abs(panel) / width : 0;
        }
        if (ofKernel > worst && Approximation.isDivisible(kernels, i)) {
          worst = ofKernel;
        }
        if (ofSignal > worst && Approximation.isDivisible(signals, j)) {
          worst = ofSignal;
        }
        if (ofKernel > limit) {
          Approximation.mark(kernels, i);
        }
        if (ofSignal > limit) {
          Approximation.mark(signals, j);
        }
        total += panel;
        errors += ofKernel + ofSignal;
      }
      age = next > age ? next : age;
      i += kernelEnd <= next ? STRIDE : 0;
      j -= signalEnd <= next ? STRIDE : 0;
    }
    value = total;
    magnitude = size;
    error = errors;
  }

  /**
   * Returns one factor's error times the other's size. Where that is unknown, it is found first.
   */
  private static double weighted(double error, double size) {
    return size < Double.POSITIVE_INFINITY && error < Double.POSITIVE_INFINITY
        ? error * size
        : error == Double.POSITIVE_INFINITY ? error : 0;
  }

  private double panel(
      double[] k, int i, double[] g, int j, double time, double age, double width) {
    double half = 0.5 * width;
    double kernelHalf = half * k[i + SCALE];
    double signalHalf = half * g[j + SCALE];
    double kernelMiddle = (age - k[i + CENTRE]) * k[i + SCALE] + kernelHalf;
    double signalMiddle = (time - g[j + CENTRE] - age) * g[j + SCALE] - signalHalf;
    double sum = 0;
    double kernelSum = 0;
    double signalSum = 0;
    int a = i + COEFFICIENTS;
    int b = j + COEFFICIENTS;
    for (int node = 0; node < NODES; node++) {
      // Pieces.value is written out, since the JIT inlines only short methods.
      double x = fma(RULE.nodes[node], kernelHalf, kernelMiddle);
      double y = fma(-RULE.nodes[node], signalHalf, signalMiddle);
      double weight = fma(cubic(k[a + 4], k[a + 5], k[a + 6], k[a + 7], x), x, k[a + 3]);
      double past = fma(cubic(g[b + 4], g[b + 5], g[b + 6], g[b + 7], y), y, g[b + 3]);
      weight = cubic(k[a], k[a + 1], k[a + 2], weight, x);
      past = cubic(g[b], g[b + 1], g[b + 2], past, y);
      sum = fma(RULE.weights[node] * weight, past, sum);
      kernelSum += Math.abs(weight);
      signalSum += Math.abs(past);
    }
    kernelMean = kernelSum * (1.0 / NODES);
    signalMean = signalSum * (1.0 / NODES);
    return sum * half;
  }
}
