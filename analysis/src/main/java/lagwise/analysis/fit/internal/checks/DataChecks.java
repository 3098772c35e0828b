package lagwise.analysis.fit.internal.checks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import lagwise.analysis.fit.FittedSeries;
import lagwise.analysis.fit.Loss;
import lagwise.analysis.fit.internal.objective.Likelihood;
import lagwise.analysis.fit.internal.objective.ObservedSeries;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.solver.BadInputException;
import org.hipparchus.distribution.continuous.ChiSquaredDistribution;
import org.hipparchus.distribution.continuous.FDistribution;

/** Finds where the observations break what the loss and the intervals assume. */
public final class DataChecks {
  /** How often a check may warn of data that are as assumed. */
  private static final double FALSE_ALARMS = 0.001;

  private DataChecks() {}

  /** Refuses what cannot be fitted, and returns warnings. */
  public static List<String> before(List<ObservedSeries> data, Loss loss, int free, double from) {
    int count = data.stream().mapToInt(ObservedSeries::size).sum();
    if (count <= free) {
      throw new BadInputException(
          "a fit needs more observations than free values, but has %s for %s"
              .formatted(count, free));
    }
    List<String> warnings = new ArrayList<>();
    for (ObservedSeries observations : data) {
      refuseImpossible(observations, loss);
      if (Likelihood.isOfCounts(loss)
          && observations.values().stream().anyMatch(y -> y != Math.rint(y))) {
        warnings.add(
            observations.name()
                + " has fractions, but this loss is for counts: the intervals may be wrong");
      }
    }
    double first = data.stream().mapToDouble(t -> t.times().get(0)).min().orElseThrow();
    double last = data.stream().mapToDouble(t -> t.times().get(t.size() - 1)).max().orElseThrow();
    if (first - from > 3 * (last - first) && last > first) {
      warnings.add(
          "the model starts at t = %s, long before the first observation at %s; Fit.from moves it"
              .formatted(MessageFormats.number(from), MessageFormats.number(first)));
    }
    return warnings;
  }

  /** Warns of each series that the fit leaves too few degrees of freedom for its own noise. */
  public static List<String> ofOwnNoise(List<ObservedSeries> data, double[] freedoms) {
    return IntStream.range(0, freedoms.length)
        .filter(g -> freedoms[g] < 0.5)
        .mapToObj(
            g ->
                data.get(g).name()
                    + " has too few observations to estimate its own noise, so the intervals may"
                    + " be far too narrow")
        .toList();
  }

  public static List<String> after(
      List<FittedSeries> all, Likelihood likelihood, Loss loss, boolean separateNoise) {
    List<String> warnings = new ArrayList<>();
    int offset = 0;
    for (FittedSeries series : all) {
      String name = "'" + series.expression() + "'";
      double[] fitted = series.fitted();
      int first = offset;
      offset += fitted.length;
      IntStream.range(0, fitted.length)
          .filter(i -> likelihood.isImpossible(first + i, fitted[i]))
          .findFirst()
          .ifPresent(
              i ->
                  warnings.add(
                      "the fitted %s is %s at t = %s, which this loss cannot reconcile with the data"
                          .formatted(
                              name,
                              MessageFormats.number(fitted[i]),
                              MessageFormats.number(series.times()[i]))));
      double[] residuals = series.residuals();
      double correlation = serialCorrelation(residuals);
      if (correlation > 3.1 / Math.sqrt(residuals.length) && !isExact(series)) {
        warnings.add(
            ("successive residuals of %s are correlated (%s), so the intervals are too narrow:"
                    + " the model misses a pattern, or the data are running totals")
                .formatted(name, MessageFormats.rounded(correlation, 2)));
      }
      double squares = meanSquare(residuals) * residuals.length;
      if (loss == Loss.POISSON
          && meanSquare(residuals) > 1.5
          && new ChiSquaredDistribution(residuals.length).cumulativeProbability(squares)
              > 1 - FALSE_ALARMS) {
        warnings.add(
            ("%s varies %s times as much as Poisson counts do, so the intervals are too narrow;"
                    + " try Fit.loss(NEGATIVE_BINOMIAL)")
                .formatted(name, MessageFormats.rounded(meanSquare(residuals), 2)));
      }
    }
    if (!Likelihood.isOfCounts(loss) && !separateNoise) {
      unequalNoise(all).ifPresent(warnings::add);
    }
    return warnings;
  }

  private static void refuseImpossible(ObservedSeries observations, Loss loss) {
    for (int i = 0; i < observations.size(); i++) {
      double value = observations.values().get(i);
      if (loss == Loss.LOG ? value <= 0 : Likelihood.isOfCounts(loss) && value < 0) {
        throw new BadInputException(
            "%s is observed as %s at t = %s, but %s"
                .formatted(
                    observations.name(),
                    MessageFormats.number(value),
                    MessageFormats.number(observations.times().get(i)),
                    loss == Loss.LOG
                        ? "a log scale needs positive values; negative-binomial allows zeros"
                        : "a count cannot be negative; write NA to leave it out"));
      }
    }
  }

  private static Optional<String> unequalNoise(List<FittedSeries> all) {
    Comparator<FittedSeries> byNoise = Comparator.comparingDouble(s -> meanSquare(s.residuals()));
    FittedSeries calm = Collections.min(all, byNoise);
    FittedSeries noisy = Collections.max(all, byNoise);
    double ratio = meanSquare(noisy.residuals()) / meanSquare(calm.residuals());
    FDistribution chance = new FDistribution(noisy.times().length, calm.times().length);
    if (!(ratio > 2) || isExact(noisy) || chance.cumulativeProbability(ratio) < 1 - FALSE_ALARMS) {
      return Optional.empty();
    }
    return Optional.of(
        ("the residuals of '%s' are %s times those of '%s', but the intervals assume one size of"
                + " noise; give Fit.separateNoise()")
            .formatted(
                noisy.expression(),
                MessageFormats.rounded(Math.sqrt(ratio), 2),
                calm.expression()));
  }

  /** What is left of data without noise is the solver's error, and has no statistics. */
  private static boolean isExact(FittedSeries series) {
    double[] errors = series.fitted();
    double[] observed = series.observed();
    Arrays.setAll(errors, i -> errors[i] - observed[i]);
    return meanSquare(errors) <= 1e-12 * meanSquare(observed);
  }

  private static double serialCorrelation(double[] residuals) {
    double products =
        IntStream.range(1, residuals.length)
            .mapToDouble(i -> residuals[i] * residuals[i - 1])
            .sum();
    return products / (meanSquare(residuals) * residuals.length);
  }

  private static double meanSquare(double[] values) {
    return Arrays.stream(values).map(value -> value * value).sum() / values.length;
  }
}
