package lagwise.analysis.internal.accuracy;

import static lagwise.diagnostics.text.MessageFormats.round;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.BinaryOperator;
import java.util.function.ToDoubleFunction;
import lagwise.analysis.ErrorEstimate.Bias;
import lagwise.analysis.internal.ensemble.MemberRunner;
import lagwise.analysis.internal.members.Population.GroupSample;
import lagwise.analysis.internal.members.Population.SampledMember;
import lagwise.analysis.internal.statistics.Moments;
import lagwise.analysis.spi.MemberResult;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Setting;
import org.hipparchus.distribution.continuous.TDistribution;
import org.jspecify.annotations.Nullable;

/**
 * Estimates the discretisation bias of means and standard deviations from members solved at steps h
 * and h/2. By Richardson extrapolation for weak order 1, the bias at h is twice their difference.
 * It draws a warning if it exceeds the run's standard error, by a Bonferroni-corrected t-test.
 */
final class StepBias {

  /** The probability of a false warning, over all of a sample's statistics. */
  private static final double SIGNIFICANCE = 0.002;

  /** Where the noise has had little effect, se is raised to this fraction of its largest. */
  private static final double MIN_FRACTION_OF_LARGEST_SE = 0.1;

  /** The statistic that counts the members with a value. */
  private static final String COUNT = "members";

  /**
   * A tested bias.
   *
   * @param lowerBound the lower confidence bound of its magnitude
   */
  private record Tested(Bias bias, double allowed, double lowerBound) {
    boolean isSignificant() {
      return lowerBound > allowed;
    }

    double score() {
      return (isSignificant() ? lowerBound : Math.abs(bias.value())) / allowed;
    }
  }

  private static final Comparator<Tested> BY_SCORE =
      Comparator.comparing(Tested::isSignificant).thenComparingDouble(Tested::score);

  private final MemberRunner run;
  private final Map<List<String>, Tested> worst = new LinkedHashMap<>();

  private final double richardsonFactor;
  private final @Nullable Map<String, Double> allowedInMeans;

  StepBias(MemberRunner run) {
    this(run, 2, null);
  }

  /**
   * Prepares for any two accuracies, whose difference times a factor is the bias.
   *
   * @param allowedInMeans if given, only these variables' means are tested, against these errors
   */
  StepBias(
      MemberRunner run, double richardsonFactor, @Nullable Map<String, Double> allowedInMeans) {
    this.run = run;
    this.richardsonFactor = richardsonFactor;
    this.allowedInMeans = allowedInMeans;
  }

  /** Solves one group's members and their twins, as the run did and more finely. */
  void add(MemberRunner runner, GroupSample group, MemberRunner finer) {
    List<SampledMember> all = new ArrayList<>(group.members());
    all.addAll(group.twins());
    List<MemberResult> coarse = SampleCheck.solve(runner, all);
    List<MemberResult> fine = SampleCheck.solve(finer, all);
    double tests = 2.0 * (double) runner.cells();
    double critical =
        new TDistribution(group.members().size() - 1)
            .inverseCumulativeProbability(1 - SIGNIFICANCE / (2 * tests));
    int index = 0;
    for (String name : runner.series().keySet()) {
      int column = index++;
      VariableBiases variable = new VariableBiases(name, group, coarse, fine);
      for (int i = 0; i < runner.times().count(); i++) {
        int row = i;
        variable.add(OptionalDouble.of(runner.times().get(row)), one -> one.value(row, column));
      }
      test(variable, critical);
    }
    index = 0;
    for (String name : runner.measures().keySet()) {
      int measure = index++;
      VariableBiases variable = new VariableBiases(name, group, coarse, fine);
      variable.add(OptionalDouble.empty(), one -> one.measures()[measure]);
      test(variable, critical);
    }
  }

  /** Returns the worst bias of each statistic of each variable, the worst of all first. */
  List<Bias> worstOfEach() {
    return worst.values().stream().sorted(BY_SCORE.reversed()).map(Tested::bias).toList();
  }

  Optional<Diagnostic> warning() {
    return worst.values().stream().max(BY_SCORE).filter(Tested::isSignificant).map(this::describe);
  }

  Optional<Bias> worstSignificant() {
    return worst.values().stream().max(BY_SCORE).filter(Tested::isSignificant).map(Tested::bias);
  }

  private void test(VariableBiases variable, double critical) {
    double tolerance =
        run.settings().atol(variable.name) + run.settings().rtol() * variable.maxMean;
    // A variable that the noise does not affect is judged as in a model without noise.
    double minAllowed =
        variable.maxSd > tolerance
            ? MIN_FRACTION_OF_LARGEST_SE * variable.maxSe
            : SampleCheck.MAX_TOLERANCES * tolerance;
    for (Bias bias : variable.biases) {
      double floor = bias.statistic().equals(COUNT) ? 1 : minAllowed + Double.MIN_NORMAL;
      double allowed = Math.max(bias.se(), floor);
      if (allowedInMeans != null) {
        Double ofMean = bias.statistic().equals("mean") ? allowedInMeans.get(variable.name) : null;
        allowed = ofMean == null ? Double.POSITIVE_INFINITY : ofMean + Double.MIN_NORMAL;
      }
      double lowerBound = Math.abs(bias.value()) - critical * bias.uncertainty();
      Tested tested = new Tested(bias, allowed, lowerBound);
      worst.merge(
          List.of(bias.statistic(), bias.variable()), tested, BinaryOperator.maxBy(BY_SCORE));
    }
  }

  private Diagnostic describe(Tested tested) {
    Bias bias = tested.bias;
    double step = run.settings().step().orElseThrow();
    double start = run.times().from();
    double steps = (bias.time().orElse(start) - start) / step;
    boolean isInterpolated =
        Math.abs(steps - Math.rint(steps)) > 1e-6 && bias.statistic().equals("sd");
    return Code.STEP_BIAS.of(
        "the step biases {subject} by about {bias:2}, where se is {se:2}; more members will not mend that, so try {}{}",
        bias.subject(),
        bias.value(),
        bias.se(),
        Setting.STEP.to(round(step / (tested.score() > 4 ? 10 : 4), 3)),
        isInterpolated ? ", and output times that fall on the steps" : "");
  }

  /** The biases of one state, output or measure in one group. */
  private final class VariableBiases {
    final String name;
    final GroupSample group;
    final List<MemberResult> atStep;
    final List<MemberResult> atHalf;
    final List<Bias> biases = new ArrayList<>();

    /** The largest magnitude of its mean over the times. */
    double maxMean;

    double maxSd;
    double maxSe;

    VariableBiases(
        String name, GroupSample group, List<MemberResult> atStep, List<MemberResult> atHalf) {
      this.name = name;
      this.group = group;
      this.atStep = atStep;
      this.atHalf = atHalf;
    }

    void add(OptionalDouble time, ToDoubleFunction<MemberResult> cell) {

      double[] coarse = values(atStep, cell);
      double[] fine = values(atHalf, cell);
      int count = coarse.length;
      double[] countChanges = new double[count];
      int both = 0;
      // Moves the pairs of finite values to the front.
      for (int i = 0; i < count; i++) {
        countChanges[i] = (Double.isFinite(coarse[i]) ? 1 : 0) - (Double.isFinite(fine[i]) ? 1 : 0);
        countChanges[i] *= (double) group.size();
        if (Double.isFinite(coarse[i]) && Double.isFinite(fine[i])) {
          coarse[both] = coarse[i];
          fine[both++] = fine[i];
        }
      }
      double fraction = (double) both / count;
      if (both < count) {
        // Members that stop or fail at only one step size change who is in the statistics.
        double se = Math.sqrt(fraction * (1 - fraction) * (double) group.size());
        addBias(COUNT, time, countChanges, se);
      }
      // The critical value assumes the whole sample's degrees of freedom.
      if (both >= Math.min(count / 2, 30)) {
        addMoments(time, Arrays.copyOf(coarse, both), Arrays.copyOf(fine, both), fraction);
      }
    }

    /** Returns what the run reports of each member: a value, or its difference from the twin's. */
    private double[] values(List<MemberResult> results, ToDoubleFunction<MemberResult> cell) {
      double[] values = results.stream().mapToDouble(cell).toArray();
      for (int i = 0; i < group.twins().size(); i++) {
        values[i] -= values[group.members().size() + i];
      }
      return Arrays.copyOf(values, group.members().size());
    }

    private void addMoments(OptionalDouble time, double[] x, double[] y, double fraction) {
      Moments ofX = Moments.of(x);
      Moments ofY = Moments.of(y);
      maxMean = Math.max(maxMean, Math.abs(ofY.mean()));
      maxSd = Math.max(maxSd, ofY.sd());
      double se = ofY.sd() / Math.sqrt(fraction * (double) group.size());
      double[] changes = new double[x.length];
      Arrays.setAll(changes, i -> x[i] - y[i]);
      addBias("mean", time, changes, se);
      double sdSum = ofX.sd() + ofY.sd();
      if (sdSum > 0) {
        // sd(x) - sd(y) = (var(x) - var(y)) / (sd(x) + sd(y))
        Arrays.setAll(
            changes, i -> (square(x[i] - ofX.mean()) - square(y[i] - ofY.mean())) / sdSum);
        addBias("sd", time, changes, se);
      }
    }

    private void addBias(String statistic, OptionalDouble time, double[] changes, double se) {
      Moments moments = Moments.of(changes);
      double value = richardsonFactor * moments.mean();
      double uncertainty = richardsonFactor * moments.sd() / Math.sqrt(changes.length);
      if (moments.count() == changes.length && Double.isFinite(value + uncertainty + se)) {
        biases.add(new Bias(statistic, name, group.label(), time, value, uncertainty, se));
        maxSe = statistic.equals(COUNT) ? maxSe : Math.max(maxSe, se);
      }
    }

    private static double square(double value) {
      return value * value;
    }
  }
}
