package lagwise.analysis.fit;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import lagwise.models.Model;
import org.hipparchus.random.RandomDataGenerator;

/** Noisy data from a closed form, which owes nothing to the solver. */
final class Synthetic {
  static final double R = 0.4;
  static final double TAU = 2.5;
  static final double START = 20;
  static final Model GROWTH =
      Model.parse("param r = 1, tau = 1\ngrowth = r*y(t - tau)\ny' = growth\ninit y = 1");

  private Synthetic() {}

  static double growth(double t) {
    return START * steps(R, t);
  }

  static double ringing(double t) {
    return 100 - (100 - START) * steps(-R, t);
  }

  /** The method of steps for y' = rate y(t - tau) with the history 1. */
  private static double steps(double rate, double t) {
    double sum = 0;
    double factorial = 1;
    for (int k = 0; t - (k - 1) * TAU > 0; k++) {
      factorial *= Math.max(1, k);
      sum += Math.pow(rate * (t - (k - 1) * TAU), k) / factorial;
    }
    return sum;
  }

  static double[] times(int count, double step) {
    return IntStream.rangeClosed(1, count).mapToDouble(i -> i * step).toArray();
  }

  static Series exact(String expression, double[] times, DoubleUnaryOperator truth) {
    return Series.of(expression, times, Arrays.stream(times).map(truth).toArray());
  }

  /** Returns the ringing curve at 30 times, with the noise that a loss assumes. */
  static Series noisy(Loss loss, long seed) {
    RandomDataGenerator random = new RandomDataGenerator(seed);
    return exact("y", times(30, 0.5), t -> noisy(loss, ringing(t), random));
  }

  static double noisy(Loss loss, double mean, RandomDataGenerator random) {
    return switch (loss) {
      case SQUARES -> mean + random.nextNormal(0, 2);
      case LOG -> mean * Math.exp(random.nextNormal(0, 0.02));
      case COMBINED -> mean + random.nextNormal(0, Math.sqrt(variance(loss, mean)));
      case POISSON -> random.nextPoisson(mean);
      case NEGATIVE_BINOMIAL -> random.nextPoisson(random.nextGamma(100, mean / 100));
    };
  }

  /** Returns the variance of that noise; for the logarithm, to first order. */
  static double variance(Loss loss, double mean) {
    return switch (loss) {
      case SQUARES -> 4;
      case LOG -> Math.pow(0.02 * mean, 2);
      case COMBINED -> 1 + Math.pow(0.02 * mean, 2);
      case POISSON -> mean;
      case NEGATIVE_BINOMIAL -> mean + mean * mean / 100;
    };
  }

  static Fit ringingFit() {
    return Fit.of(Model.parse("param r = 1, tau = 1\ny' = r*(100 - y(t - tau))"))
        .free("r", 0.05, 2)
        .free("tau", 0, 10)
        .free("y", 1, 60);
  }
}
