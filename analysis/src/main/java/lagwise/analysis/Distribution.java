package lagwise.analysis;

import static lagwise.solver.BadInputException.require;

import java.util.function.DoubleUnaryOperator;
import lagwise.analysis.internal.sampling.Distributions;
import lagwise.analysis.internal.sampling.Distributions.InverseCdf;
import lagwise.solver.BadInputException;
import org.hipparchus.util.FastMath;

/**
 * A continuous distribution to draw from. Its draws are the same bits on every JDK.
 *
 * <pre>{@code
 * Distribution delay = Distribution.normal(4, 2).truncated(1, 9);
 * double median = delay.quantile(0.5);
 * }</pre>
 */
public final class Distribution implements Variation {
  private static final double INFINITY = Double.POSITIVE_INFINITY;

  private final InverseCdf inverseCdf;
  private final DoubleUnaryOperator logDensity;
  private final double low;
  private final double high;
  private final DoubleUnaryOperator quantiles;

  private Distribution(
      InverseCdf inverseCdf, DoubleUnaryOperator logDensity, double low, double high) {
    this.logDensity = logDensity;
    this.inverseCdf = inverseCdf;
    this.low = low;
    this.high = high;
    quantiles = inverseCdf.truncatedTo(low, high);
  }

  /**
   * Returns the uniform distribution.
   *
   * @throws BadInputException unless {@code low < high} and both are finite
   */
  public static Distribution uniform(double low, double high) {
    requireRange(low, high);
    return new Distribution(Distributions::uniform, x -> 0, low, high);
  }

  /**
   * Returns the distribution whose logarithm is uniform.
   *
   * @throws BadInputException unless {@code 0 < low < high} and both are finite
   */
  public static Distribution logUniform(double low, double high) {
    requirePositive("the low end of loguniform", low);
    requireRange(low, high);
    return new Distribution(Distributions::logUniform, x -> -FastMath.log(x), low, high);
  }

  /**
   * Returns the triangular distribution.
   *
   * @throws BadInputException unless the range is finite, is not empty and contains the mode
   */
  public static Distribution triangular(double low, double mode, double high) {
    requireRange(low, high);
    require(mode >= low && mode <= high, "the mode must lie between the ends, but is " + mode);
    var law = new Distributions.Triangular(low, mode, high);
    return new Distribution(law, law::logDensity, low, high);
  }

  /**
   * Returns the normal distribution.
   *
   * @throws BadInputException unless both are finite and the sd is positive
   */
  public static Distribution normal(double mean, double sd) {
    require(Double.isFinite(mean), "the mean must be finite, but is " + mean);
    requirePositive("the sd", sd);
    var law = new Distributions.Normal(mean, sd, false);
    return new Distribution(law, law::logDensity, -INFINITY, INFINITY);
  }

  /**
   * Returns the distribution whose natural logarithm is normal with this mean and sd.
   *
   * @throws BadInputException unless {@code |meanLog| < 700} and the sd is positive
   */
  public static Distribution logNormal(double meanLog, double sdLog) {
    require(Math.abs(meanLog) < 700, "meanlog is the mean of the logarithm, not " + meanLog);
    requirePositive("sdlog", sdLog);
    var law = new Distributions.Normal(meanLog, sdLog, true);
    return new Distribution(law, law::logDensity, 0, INFINITY);
  }

  /**
   * Returns the gamma distribution, whose mean is {@code shape * scale}.
   *
   * @throws BadInputException unless the shape is from 0.001 to 1e6 and the scale is positive
   */
  public static Distribution gamma(double shape, double scale) {
    requireShape(shape);
    requirePositive("the scale", scale);
    var law = new Distributions.GammaDistribution(shape, scale);
    return new Distribution(law, law::logDensity, 0, INFINITY);
  }

  /**
   * Returns the Weibull distribution, which exceeds x with probability {@code
   * exp(-(x/scale)^shape)}.
   *
   * @throws BadInputException unless the shape is from 0.001 to 1e6 and the scale is positive
   */
  public static Distribution weibull(double shape, double scale) {
    requireShape(shape);
    requirePositive("the scale", scale);
    var law = new Distributions.Weibull(shape, scale);
    return new Distribution(law, law::logDensity, 0, INFINITY);
  }

  /**
   * Returns the beta distribution, whose mean is {@code a / (a + b)}.
   *
   * @throws BadInputException unless both shapes are from 0.001 to 1e6
   */
  public static Distribution beta(double a, double b) {
    requireShape(a);
    requireShape(b);
    var law = new Distributions.BetaDistribution(a, b);
    return new Distribution(law, law::logDensity, 0, 1);
  }

  /**
   * Returns this distribution given that the value lies in a range. An end may be infinite.
   *
   * @throws BadInputException if the range has no probability
   */
  public Distribution truncated(double from, double to) {
    require(from < to, reversed(from, to));
    require(
        from < high && to > low,
        "the truncation leaves nothing: the values lie between " + low + " and " + high);
    return new Distribution(inverseCdf, logDensity, Math.max(low, from), Math.min(high, to));
  }

  /** Returns the value below which a draw falls with this probability, from 0 to 1. */
  public double quantile(double probability) {
    if (probability > 0 && probability < 1) {
      return Math.max(low, Math.min(high, quantiles.applyAsDouble(probability)));
    }
    require(probability == 0 || probability == 1, "a probability must be from 0 to 1");
    return probability == 0 ? low : high;
  }

  /** Returns the logarithm of the density, up to a constant. Outside the bounds it is -Infinity. */
  public double logDensity(double value) {
    return value < low || value > high ? -INFINITY : logDensity.applyAsDouble(value);
  }

  @Override
  public double low() {
    return low;
  }

  @Override
  public double high() {
    return high;
  }

  private static void requireRange(double low, double high) {
    require(Double.isFinite(high - low), "the range " + low + ".." + high + " is not finite");
    require(low < high, reversed(low, high));
  }

  private static String reversed(double low, double high) {
    String reason = low == high ? " is empty" : " is reversed";
    return "the range " + low + ".." + high + reason + ": its low end must be below its high end";
  }

  private static void requireShape(double shape) {
    require(shape >= 1e-3 && shape <= 1e6, "a shape must be from 0.001 to 1e6, but is " + shape);
  }

  private static void requirePositive(String what, double value) {
    require(value > 0 && Double.isFinite(value), what + " must be positive, but is " + value);
  }
}
