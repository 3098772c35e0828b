package lagwise.analysis.internal.sampling;

import java.util.function.DoubleUnaryOperator;
import org.hipparchus.special.Beta;
import org.hipparchus.special.Erf;
import org.hipparchus.special.Gamma;
import org.hipparchus.util.FastMath;

/** The distributions that can be drawn from. Each {@code logDensity} leaves out its constant. */
public final class Distributions {
  /** Below this y, exp underflows, and the first term of the CDF's series is exact to rounding. */
  private static final double FAR_TAIL = -600;

  /** A distribution's quantile function, in pure Java for the same bits anywhere. */
  public interface InverseCdf {
    /** Returns the quantile function of the distribution truncated to a part of its support. */
    DoubleUnaryOperator truncatedTo(double from, double to);
  }

  /**
   * A distribution whose quantile function has no closed form, and is a {@link QuantileTable}. It
   * is described by a transformed variable y, which ranges over all real numbers and has a smooth
   * density.
   */
  interface Tabulated extends InverseCdf {
    double inverseTransform(double y);

    double transform(double value);

    /** Returns the probability of a lower y, with full relative precision in the tail. */
    double cdf(double y);

    /** Returns the probability of a higher y, with full relative precision in the tail. */
    double survival(double y);

    double density(double y);

    @Override
    default DoubleUnaryOperator truncatedTo(double low, double high) {
      return new QuantileTable(this, transform(low), transform(high));
    }
  }

  private Distributions() {}

  private static double logPower(double base, double exponent) {
    return exponent == 0 ? 0 : exponent * FastMath.log(base);
  }

  public static DoubleUnaryOperator uniform(double from, double to) {
    return u -> from + u * (to - from);
  }

  public static DoubleUnaryOperator logUniform(double from, double to) {
    double start = FastMath.log(from);
    double width = FastMath.log(to) - start;
    return u -> FastMath.exp(start + u * width);
  }

  public record Triangular(double low, double mode, double high) implements InverseCdf {
    @Override
    public DoubleUnaryOperator truncatedTo(double from, double to) {
      double start = cdf(from);
      double mass = cdf(to) - start;
      return u -> quantile(start + u * mass);
    }

    public double logDensity(double x) {
      return x == mode
          ? 0
          : FastMath.log(x < mode ? (x - low) / (mode - low) : (high - x) / (high - mode));
    }

    private double cdf(double x) {
      if (x <= low || x >= high) {
        return x <= low ? 0 : 1;
      }
      return x < mode
          ? (x - low) / (high - low) * ((x - low) / (mode - low))
          : 1 - (high - x) / (high - low) * ((high - x) / (high - mode));
    }

    private double quantile(double p) {
      double width = high - low;
      double peak = (mode - low) / width;
      return p < peak
          ? low + width * Math.sqrt(p * peak)
          : high - width * Math.sqrt((1 - p) * (1 - peak));
    }
  }

  /** The normal or log-normal distribution, where y is the standard score. */
  public record Normal(double mean, double sd, boolean logarithmic) implements Tabulated {
    public double logDensity(double x) {
      double y = transform(x);
      return logarithmic && x == 0
          ? Double.NEGATIVE_INFINITY
          : -y * y / 2 - (logarithmic ? FastMath.log(x) : 0);
    }

    @Override
    public double inverseTransform(double y) {
      return logarithmic ? FastMath.exp(mean + sd * y) : mean + sd * y;
    }

    @Override
    public double transform(double x) {
      return ((logarithmic ? FastMath.log(x) : x) - mean) / sd;
    }

    @Override
    public double cdf(double y) {
      return survival(-y);
    }

    @Override
    public double survival(double y) {
      return Erf.erfc(y / Math.sqrt(2)) / 2;
    }

    @Override
    public double density(double y) {
      return FastMath.exp(-y * y / 2) / Math.sqrt(2 * Math.PI);
    }
  }

  /** The gamma distribution, where y = log(x / scale). */
  public record GammaDistribution(double shape, double scale) implements Tabulated {
    public double logDensity(double x) {
      return logPower(x, shape - 1) - x / scale;
    }

    @Override
    public double inverseTransform(double y) {
      return scale * FastMath.exp(y);
    }

    @Override
    public double transform(double x) {
      return FastMath.log(x / scale);
    }

    @Override
    public double cdf(double y) {
      if (y < FAR_TAIL) {
        return density(y) / shape;
      }
      return y > 30 ? 1 : Gamma.regularizedGammaP(shape, FastMath.exp(y));
    }

    @Override
    public double survival(double y) {
      return y < FAR_TAIL || y > 30 ? 1 - cdf(y) : Gamma.regularizedGammaQ(shape, FastMath.exp(y));
    }

    @Override
    public double density(double y) {
      return FastMath.exp(shape * y - FastMath.exp(y) - Gamma.logGamma(shape));
    }
  }

  /** The Weibull distribution, where y = shape log(x / scale). */
  public record Weibull(double shape, double scale) implements Tabulated {
    @Override
    public double inverseTransform(double y) {
      return scale * FastMath.exp(y / shape);
    }

    @Override
    public double transform(double x) {
      return shape * FastMath.log(x / scale);
    }

    @Override
    public double cdf(double y) {
      return -FastMath.expm1(-FastMath.exp(y));
    }

    @Override
    public double survival(double y) {
      return FastMath.exp(-FastMath.exp(y));
    }

    @Override
    public double density(double y) {
      return FastMath.exp(y - FastMath.exp(y));
    }

    /** Returns the logarithm of the density at x, up to a constant. */
    public double logDensity(double x) {
      return logPower(x, shape - 1) - FastMath.pow(x / scale, shape);
    }
  }

  /** The beta distribution, where y = logit(x). */
  public record BetaDistribution(double a, double b) implements Tabulated {
    public double logDensity(double x) {
      return logPower(x, a - 1) + logPower(1 - x, b - 1);
    }

    @Override
    public double inverseTransform(double y) {
      return 1 / (1 + FastMath.exp(-y));
    }

    @Override
    public double transform(double x) {
      return FastMath.log(x / (1 - x));
    }

    @Override
    public double cdf(double y) {
      if (y < FAR_TAIL) {
        return FastMath.exp(a * y - Beta.logBeta(a, b)) / a;
      }
      // Near x = 1, use the symmetry I(x; a, b) = 1 - I(1 - x; b, a), since 1 - x has more digits.
      boolean nearOne = y > 0 && inverseTransform(-y) < b / (a + b) / 1024;
      return nearOne ? 1 - survival(y) : Beta.regularizedBeta(inverseTransform(y), a, b);
    }

    @Override
    public double survival(double y) {
      return new BetaDistribution(b, a).cdf(-y);
    }

    @Override
    public double density(double y) {
      double logDenominator = (a + b) * FastMath.log1p(FastMath.exp(-Math.abs(y)));
      return FastMath.exp((y < 0 ? a : -b) * y - logDenominator - Beta.logBeta(a, b));
    }
  }
}
