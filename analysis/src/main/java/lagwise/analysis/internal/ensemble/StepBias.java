package lagwise.analysis.internal.ensemble;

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
import lagwise.analysis.internal.members.GroupSample;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import org.hipparchus.distribution.continuous.TDistribution;

/** Estimates what the step does to means and spreads, from members solved at two steps. */
final class StepBias {
  /** A bias of first order in the step is twice what halving the step takes away. */
  private static final double BIAS_PER_CHANGE = 2;

  /** The chance of a warning that the sample's own scatter causes, over all its statistics. */
  private static final double FALSE_ALARMS = 0.002;

  /** Where the noise has hardly arrived, a bias counts beside this share of the largest se. */
  private static final double SHARE_OF_LARGEST_SE = 0.1;

  /** What the noise never reaches may be off by so many tolerances, as in a model without it. */
  private static final double FAR_ABOVE = 1000;

  /** A sample's members at one step, and their twins if they have any. */
  record Results(List<Sample.Solved> members, List<Sample.Solved> twins) {

    /** Returns what the run reports of each member: a value, or its difference from the twin's. */
    double[] values(ToDoubleFunction<Sample.Solved> cell) {
      double[] values = new double[members.size()];
      for (int i = 0; i < values.length; i++) {
        double twin = twins.isEmpty() ? 0 : cell.applyAsDouble(twins.get(i));
        values[i] = cell.applyAsDouble(members.get(i)) - twin;
      }
      return values;
    }
  }

  /**
   * A bias and its weight.
   *
   * @param allowed what it is measured against
   * @param sure how much of it the sample's scatter cannot explain
   */
  private record Finding(Bias bias, double allowed, double sure) {
    boolean matters() {
      return sure > allowed;
    }

    double weight() {
      return (matters() ? sure : Math.abs(bias.value())) / allowed;
    }
  }

  private static final Comparator<Finding> BY_WEIGHT =
      Comparator.comparing(Finding::matters).thenComparingDouble(Finding::weight);

  private final SolverSettings settings;
  private final Map<List<String>, Finding> worst = new LinkedHashMap<>();
  private double start;

  StepBias(SolverSettings settings) {
    this.settings = settings;
  }

  /** Takes one group's sample, solved by the runner and at half its step. */
  void add(MemberRunner runner, GroupSample group, Results coarse, Results fine) {
    Times times = runner.times();
    start = times.from();
    double statistics = 2.0 * (times.count() * runner.series().size() + runner.measures().size());
    double sureness =
        new TDistribution(group.members().size() - 1)
            .inverseCumulativeProbability(1 - FALSE_ALARMS / (2 * statistics));
    int index = 0;
    for (String name : runner.series().keySet()) {
      int column = index++;
      Column cells = new Column(name, group);
      for (int i = 0; i < times.count(); i++) {
        int row = i;
        ToDoubleFunction<Sample.Solved> cell =
            solved -> row < solved.reached ? solved.value(row, column) : Double.NaN;
        cells.add(OptionalDouble.of(times.get(row)), coarse.values(cell), fine.values(cell));
      }
      judge(cells, sureness);
    }
    index = 0;
    for (String name : runner.measures().keySet()) {
      int measure = index++;
      ToDoubleFunction<Sample.Solved> cell = solved -> solved.measure(measure);
      Column cells = new Column(name, group);
      cells.add(OptionalDouble.empty(), coarse.values(cell), fine.values(cell));
      judge(cells, sureness);
    }
  }

  /** Returns the weightiest bias of each statistic of each quantity, the worst of all first. */
  List<Bias> worstOfEach() {
    return worst.values().stream().sorted(BY_WEIGHT.reversed()).map(Finding::bias).toList();
  }

  Optional<String> warning() {
    return worst.values().stream().max(BY_WEIGHT).filter(Finding::matters).map(this::describe);
  }

  private void judge(Column column, double sureness) {
    double tolerance = settings.atol(column.name) + settings.rtol() * column.size;
    double largestSe =
        column.biases.stream().filter(bias -> !isCount(bias)).mapToDouble(Bias::se).max().orElse(0);
    double least =
        column.spread > tolerance ? SHARE_OF_LARGEST_SE * largestSe : FAR_ABOVE * tolerance;
    for (Bias bias : column.biases) {
      double allowed = Math.max(bias.se(), isCount(bias) ? 1 : least + Double.MIN_NORMAL);
      double sure = Math.abs(bias.value()) - sureness * bias.uncertainty();
      worst.merge(
          List.of(bias.statistic(), bias.variable()),
          new Finding(bias, allowed, sure),
          BinaryOperator.maxBy(BY_WEIGHT));
    }
  }

  private static boolean isCount(Bias bias) {
    return bias.statistic().equals(Column.COUNT);
  }

  private String describe(Finding finding) {
    Bias bias = finding.bias;
    double step = settings.step().orElseThrow();
    double steps = (bias.time().orElse(start) - start) / step;
    boolean isBetween = Math.abs(steps - Math.rint(steps)) > 1e-6 && bias.statistic().equals("sd");
    return "the step biases "
        + bias.subject()
        + " by about "
        + MessageFormats.rounded(bias.value(), 2)
        + ", where se is "
        + MessageFormats.rounded(bias.se(), 2)
        + "; more members will not mend that, so try withStep("
        + MessageFormats.rounded(step / (finding.weight() > 4 ? 10 : 4), 3)
        + ")"
        + (isBetween ? ", and output times that fall on the steps" : "");
  }

  /** The biases of one state, output or measure in one group. */
  private static final class Column {
    static final String COUNT = "members";

    final String name;
    final GroupSample group;
    final List<Bias> biases = new ArrayList<>();

    /** The largest magnitude of its mean, and its largest standard deviation. */
    double size;

    double spread;

    Column(String name, GroupSample group) {
      this.name = name;
      this.group = group;
    }

    void add(OptionalDouble time, double[] coarse, double[] fine) {
      int count = coarse.length;
      double[] x = new double[count];
      double[] y = new double[count];
      double[] present = new double[count];
      int both = 0;
      for (int i = 0; i < count; i++) {
        present[i] = (Double.isFinite(coarse[i]) ? 1 : 0) - (Double.isFinite(fine[i]) ? 1 : 0);
        present[i] *= (double) group.size();
        if (Double.isFinite(coarse[i]) && Double.isFinite(fine[i])) {
          x[both] = coarse[i];
          y[both++] = fine[i];
        }
      }
      double share = (double) both / count;
      if (both < count) {
        // Members that stop or fail at one step alone change who is in the statistics.
        note(COUNT, time, present, Math.sqrt(share * (1 - share) * (double) group.size()));
      }
      // The sureness of a verdict was worked out for the whole sample.
      if (both >= Math.min(count / 2, 30)) {
        addMoments(time, Arrays.copyOf(x, both), Arrays.copyOf(y, both), share);
      }
    }

    private void addMoments(OptionalDouble time, double[] x, double[] y, double share) {
      double meanX = mean(x);
      double meanY = mean(y);
      double sdX = sd(x);
      double sdY = sd(y);
      size = Math.max(size, Math.abs(meanY));
      spread = Math.max(spread, sdY);
      double se = sdY / Math.sqrt(share * (double) group.size());
      double[] changes = new double[x.length];
      Arrays.setAll(changes, i -> x[i] - y[i]);
      note("mean", time, changes, se);
      if (sdX + sdY > 0) {
        // The difference of two variances is that of the two sds, times their sum.
        Arrays.setAll(changes, i -> (square(x[i] - meanX) - square(y[i] - meanY)) / (sdX + sdY));
        note("sd", time, changes, se);
      }
    }

    private void note(String statistic, OptionalDouble time, double[] changes, double se) {
      double value = BIAS_PER_CHANGE * mean(changes);
      double uncertainty = BIAS_PER_CHANGE * sd(changes) / Math.sqrt(changes.length);
      if (Double.isFinite(value + uncertainty + se)) {
        biases.add(new Bias(statistic, name, group.label(), time, value, uncertainty, se));
      }
    }

    private static double mean(double[] values) {
      double sum = 0;
      for (double value : values) {
        sum += value - values[0];
      }
      return values[0] + sum / values.length;
    }

    private static double sd(double[] values) {
      double mean = mean(values);
      double sum = 0;
      for (double value : values) {
        sum += square(value - mean);
      }
      return Math.sqrt(sum / (values.length - 1));
    }

    private static double square(double value) {
      return value * value;
    }
  }
}
