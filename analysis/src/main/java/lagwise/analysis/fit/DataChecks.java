package lagwise.analysis.fit;

import static lagwise.solver.BadInputException.require;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.analysis.fit.internal.objective.Likelihood;
import lagwise.analysis.fit.internal.objective.ObservedSeries;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Setting;
import org.hipparchus.distribution.continuous.ChiSquaredDistribution;
import org.hipparchus.distribution.continuous.FDistribution;

/** Finds where the observations break the assumptions of the loss, and adds to the warnings. */
record DataChecks(List<ObservedSeries> data, List<Loss> losses, List<Diagnostic> warnings) {
  /** The significance level of each test. */
  private static final double SIGNIFICANCE = 0.001;

  /** Refuses data that cannot be fitted, and warns of data that suggest a mistake. */
  void checkData(int free, double from) {
    int count = data.stream().mapToInt(ObservedSeries::size).sum();
    String tooFew = "a fit needs more observations than free values, but has {} for {}";
    require(count > free, tooFew, count, free);

    for (int s = 0; s < data.size(); s++) {
      ObservedSeries observations = data.get(s);
      Loss loss = losses.get(s);
      refuseImpossible(observations, loss);
      if (Likelihood.isCountLoss(loss)
          && observations.values().stream().anyMatch(y -> y != Math.rint(y))) {
        warnings.add(
            Code.FRACTIONAL_COUNTS.of(
                "'{series}' has fractions, but this loss is for counts: the intervals may be wrong",
                observations.expression()));
      }
    }
    double first = data.stream().mapToDouble(t -> t.times().get(0)).min().orElseThrow();
    double last = data.stream().mapToDouble(t -> t.times().get(t.size() - 1)).max().orElseThrow();
    if (first - from > 3 * (last - first) && last > first) {
      warnings.add(
          Code.EARLY_START.of(
              "the model starts at t = {start}, long before the first observation at {time};"
                  + " {} moves it",
              from,
              first,
              Setting.FIT_FROM));
    }
  }

  /** Warns of each series that the fit leaves too few degrees of freedom for its own noise. */
  void checkDegreesOfFreedom(double[] degreesOfFreedom) {
    for (int g = 0; g < degreesOfFreedom.length; g++) {
      if (degreesOfFreedom[g] < 0.5) {
        warnings.add(
            Code.SHORT_SERIES.of(
                "'{series}' has too few observations to estimate its own noise, so the intervals"
                    + " may be far too narrow",
                data.get(g).expression()));
      }
    }
  }

  /** Tests the residuals for autocorrelation, overdispersion and unequal variances. */
  void checkResiduals(List<FittedSeries> all, Likelihood likelihood) {

    int offset = 0;
    for (FittedSeries series : all) {
      double[] fitted = series.fitted();
      for (int i = 0; i < fitted.length; i++) {
        if (likelihood.isImpossible(offset + i, fitted[i])) {
          warnings.add(
              Code.IMPOSSIBLE_OBSERVATION.of(
                  "the fitted '{series}' is {value} at t = {time}, which this loss cannot reconcile"
                      + " with the data",
                  series.expression(),
                  fitted[i],
                  series.times()[i]));
          break;
        }
      }
      offset += fitted.length;
      checkExactZeros(series);
      double[] residuals = series.residuals();
      double correlation = lagOneAutocorrelation(residuals);
      // Without autocorrelation, sqrt(n) r is about standard normal, whose 99.9% quantile is 3.1.
      if (correlation > 3.1 / Math.sqrt(residuals.length) && !isExact(series)) {
        warnings.add(
            Code.CORRELATED_RESIDUALS.of(
                "successive residuals of '{series}' are correlated ({correlation:2}), so the"
                    + " intervals are too narrow: the model misses a pattern, or the data are"
                    + " running totals",
                series.expression(),
                correlation));
      }
      double squares = meanSquare(residuals) * residuals.length;
      if (series.loss() == Loss.POISSON
          && meanSquare(residuals) > 1.5
          && new ChiSquaredDistribution(residuals.length).cumulativeProbability(squares)
              > 1 - SIGNIFICANCE) {
        warnings.add(
            Code.OVERDISPERSION.of(
                "'{series}' varies {dispersion:2} times as much as Poisson counts do, so the"
                    + " intervals are too narrow; try {}",
                series.expression(),
                meanSquare(residuals),
                Setting.LOSS.to(Loss.NEGATIVE_BINOMIAL)));
      }
    }
    if (likelihood.groups().size() < all.size()) {
      checkEqualNoise(all);
    }
  }

  /**
   * Where the model and the data are both 0, the likelihood has no maximum in the additive error.
   */
  private void checkExactZeros(FittedSeries series) {
    double[] fitted = series.fitted();
    double[] observed = series.observed();
    for (int i = 0; series.loss() == Loss.COMBINED && i < fitted.length; i++) {
      if (observed[i] == 0 && Math.abs(fitted[i]) <= 1e-6 * Math.sqrt(meanSquare(observed))) {
        warnings.add(
            Code.EXACT_ZERO.of(
                "'{series}' is 0 in both the data and the model at t = {time}, which pulls its additive error towards 0; write NA to leave such rows out",
                series.expression(),
                series.times()[i]));
        return;
      }
    }
  }

  private void refuseImpossible(ObservedSeries observations, Loss loss) {
    String reason =
        loss == Loss.LOG
            ? "a log scale needs positive values; negative-binomial allows zeros"
            : "a count cannot be negative; write NA to leave it out";
    for (int i = 0; i < observations.size(); i++) {
      double value = observations.values().get(i);
      require(
          loss == Loss.LOG ? value > 0 : value >= 0 || !Likelihood.isCountLoss(loss),
          "'{series}' is observed as {value} at t = {time}, but {}",
          observations.expression(),
          value,
          observations.times().get(i),
          reason);
    }
  }

  /** An F test of the greatest residual variance against the least. */
  private void checkEqualNoise(List<FittedSeries> all) {
    Comparator<FittedSeries> byNoise = Comparator.comparingDouble(s -> meanSquare(s.residuals()));
    FittedSeries quietest = Collections.min(all, byNoise);
    FittedSeries noisiest = Collections.max(all, byNoise);
    double ratio = meanSquare(noisiest.residuals()) / meanSquare(quietest.residuals());
    FDistribution f = new FDistribution(noisiest.times().length, quietest.times().length);
    boolean isSignificant =
        Double.isInfinite(ratio) || f.cumulativeProbability(ratio) >= 1 - SIGNIFICANCE;
    if (ratio > 2 && isSignificant && !isExact(noisiest)) {
      warnings.add(
          Code.UNEQUAL_NOISE.of(
              "the residuals of '{series}' are {ratio:2} times those of '{other}', but the intervals"
                  + " assume one size of noise; give {}",
              noisiest.expression(),
              Math.sqrt(ratio),
              quietest.expression(),
              Setting.SEPARATE_NOISE));
    }
  }

  /** Returns whether the residuals are only the solver's error, to which no test applies. */
  private static boolean isExact(FittedSeries series) {
    double[] errors = series.fitted();
    double[] observed = series.observed();
    Arrays.setAll(errors, i -> errors[i] - observed[i]);
    return meanSquare(errors) <= 1e-12 * meanSquare(observed);
  }

  private static double lagOneAutocorrelation(double[] residuals) {
    int n = residuals.length;
    double products = IntStream.range(1, n).mapToDouble(i -> residuals[i] * residuals[i - 1]).sum();
    return products / (meanSquare(residuals) * n);
  }

  private static double meanSquare(double[] values) {
    return Arrays.stream(values).map(value -> value * value).sum() / values.length;
  }
}
