package lagwise.analysis.internal.accuracy;

import static lagwise.diagnostics.text.MessageFormats.round;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import lagwise.analysis.ErrorEstimate;
import lagwise.analysis.ErrorEstimate.Difference;
import lagwise.analysis.internal.ensemble.MemberRunner;
import lagwise.analysis.internal.ensemble.Members;
import lagwise.analysis.internal.members.GroupSample;
import lagwise.analysis.internal.members.GroupSample.SampledMember;
import lagwise.analysis.internal.members.Population;
import lagwise.analysis.spi.ColumnError;
import lagwise.analysis.spi.MemberResult;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.kernel.spi.expr.Expr;
import lagwise.solver.BadInputException;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.Vectors;

/**
 * Checks a model with noise by solving a sample at the run's step and at half of it, along the same
 * Brownian paths. With these common random numbers most of the sampling error cancels, and the
 * discretisation bias remains. A large sample shows the weak error, and a small one the strong.
 */
public final class StepHalvingCheck {
  /** With fewer members than this, single paths are compared instead of statistics. */
  private static final int MIN_FOR_STATISTICS = 8;

  private static final int MIN_PER_GROUP = 16;
  private static final int MAX_GROUPS = 16;

  /** A full check takes so many members, or this fraction of the run's if that is more. */
  private static final int FULL_SAMPLE = 2000;

  private static final double FULL_FRACTION = 0.05;

  /** Checking a member costs three solves: one at the step, and two at half of it. */
  private static final int COST = 3;

  private static final int MAX_KEPT_VALUES = 2_000_000;

  /** A path draws a warning if its mean change exceeds this fraction of its magnitude. */
  private static final double MAX_RELATIVE_CHANGE = 0.05;

  private static final int GRID_INTERVALS = 100;

  /** The limit of {@link SolverSettings#withHalvedStep}. */
  private static final int MAX_HALVINGS = 5;

  private final MemberRunner runner;
  private final Population population;
  private final double step;
  private final Times span;
  private final StepBias bias;
  private final Findings findings = new Findings(MAX_RELATIVE_CHANGE);
  private int members;

  private StepHalvingCheck(MemberRunner run, Population population) {
    BadInputException.require(
        run.settings().step().isPresent(),
        "a model with noise needs a fixed step: give {}",
        Setting.STEP);
    this.population = population;
    span = run.times();
    // The halved step has kernels of its own, which would be slow to warm up as vectors.
    runner = run.with(run.settings().withVectors(Vectors.OFF), span);
    step = run.settings().step().getAsDouble();
    bias = new StepBias(run.settings(), span.from());
  }

  /** Estimates the bias over the whole span. */
  public static ErrorEstimate estimate(MemberRunner runner, Population population) {
    StepHalvingCheck check = new StepHalvingCheck(runner, population);
    check.compare(check.fullSampleSize(), check.span.until());
    return new ErrorEstimate(
        check.members,
        Double.NaN,
        check.findings.differences(),
        Diagnostic.texts(check.warning().stream().toList()),
        check.bias.worstOfEach());
  }

  /** Checks a finished run, within a spot check's budget unless the whole span is demanded. */
  public static CheckResult spotCheck(
      MemberRunner runner, Population population, boolean wholeSpan) {
    StepHalvingCheck check = new StepHalvingCheck(runner, population);
    Times span = check.span;
    if (runner.settings().halvings() == MAX_HALVINGS) {
      return new CheckResult(0, OptionalDouble.of(span.from()), Optional.empty());
    }
    long size = check.fullSampleSize();
    double until = span.until();
    if (!wholeSpan) {
      int solvesEach = population.isPaired() ? 2 : 1;
      double steps = Math.max(1, (span.until() - span.from()) / check.step);
      double budget = CheckLimits.stepBudget(runner, steps * (double) population.size());
      double affordable = budget / (COST * steps * solvesEach);
      long available = population.size() / solvesEach;
      if (affordable >= 1 || available >= COST) {
        // Statistics are worth going over the budget for, up to the cost of the run itself.
        long min = Math.min(MIN_FOR_STATISTICS, Math.max(1, available / COST));
        size = Math.max(min, Math.min(size, (long) affordable));
      } else {
        size = 1;
        until = Math.min(until, span.from() + check.step * Math.ceil(steps * affordable));
      }
    }
    check.compare(size, until);
    return CheckResult.of(check.members, until, span, check.warning());
  }

  private long fullSampleSize() {
    return Math.max(FULL_SAMPLE, (long) (FULL_FRACTION * (double) population.size()));
  }

  private Optional<Diagnostic> warning() {
    return bias.warning().or(findings::warning);
  }

  private void compare(long sampleSize, double until) {
    double[] checked =
        Arrays.stream(CheckLimits.checkedTimes(runner)).filter(time -> time <= until).toArray();
    Times times =
        checked.length > 0 && (until == span.until() || checked.length > 1)
            ? Times.at(span.from(), until, checked)
            : withGrid(checked, until);
    MemberRunner coarse = runner.with(runner.settings(), times);
    long maxPerGroup = Math.max(MIN_PER_GROUP, MAX_KEPT_VALUES / Math.max(1, coarse.cells()));
    long groups = Math.max(1, Math.min(MAX_GROUPS, sampleSize / MIN_PER_GROUP));
    for (GroupSample group : population.sample((int) groups, sampleSize, maxPerGroup)) {
      members += group.members().size();
      if (group.members().size() >= MIN_FOR_STATISTICS) {
        bias.add(coarse, group, solve(coarse, group), solve(halved(coarse), group));
      } else {
        comparePaths(group, checked, withGrid(checked, until));
      }
    }
  }

  private static MemberRunner halved(MemberRunner coarse) {
    SolverSettings settings = coarse.settings();
    long maxSteps = 2 * Math.min(settings.maxSteps(), Long.MAX_VALUE / 2);
    return coarse.with(settings.withHalvedStep().withMaxSteps(maxSteps), coarse.times());
  }

  /** Adds mesh points, at which a path is not interpolated. */
  private Times withGrid(double[] checked, double until) {
    double steps = Math.floor((until - span.from()) / step);
    DoubleStream grid =
        IntStream.rangeClosed(0, GRID_INTERVALS)
            .mapToDouble(
                i -> Math.min(until, span.from() + step * Math.floor(steps * i / GRID_INTERVALS)));
    return Times.at(
        span.from(), until, DoubleStream.concat(Arrays.stream(checked), grid).toArray());
  }

  private static StepBias.Results solve(MemberRunner runner, GroupSample group) {
    return new StepBias.Results(solve(runner, group.members()), solve(runner, group.twins()));
  }

  private static List<MemberResult> solve(MemberRunner runner, List<SampledMember> sample) {
    double[][] inputs = sample.stream().map(SampledMember::inputs).toArray(double[][]::new);
    long[] paths = sample.stream().mapToLong(SampledMember::numberInGroup).toArray();
    return sample.isEmpty() ? List.of() : runner.solve(Members.of(inputs, paths));
  }

  /**
   * A measure has no scale to judge its change by, so a run of measures is judged by its states.
   */
  private void comparePaths(GroupSample group, double[] checked, Times times) {
    Map<String, Expr> series =
        runner.series().isEmpty() ? runner.definition().columns() : runner.series();
    MemberRunner paths = runner.with(runner.settings(), times).observing(series, runner.measures());
    List<MemberResult> coarse = solve(paths, group.members());
    List<MemberResult> fine = solve(halved(paths), group.members());
    for (int i = 0; i < coarse.size(); i++) {
      long member = group.members().get(i).number();
      int column = 0;
      for (String name : series.keySet()) {
        comparePath(member, name, column++, coarse.get(i), fine.get(i), checked);
      }
      int index = 0;
      for (String name : runner.measures().keySet()) {
        double value = fine.get(i).measures()[index];
        double change = Math.abs(coarse.get(i).measures()[index++] - value);
        addChange(name, member, OptionalDouble.empty(), change, Math.abs(value));
      }
    }
  }

  private void comparePath(
      long member,
      String name,
      int column,
      MemberResult coarse,
      MemberResult fine,
      double[] checked) {
    int rows = Math.min(coarse.reached(), fine.reached());
    double magnitude = ColumnError.magnitude(rows, row -> fine.value(row, column));
    double total = 0;
    for (int row = 0; row < rows; row++) {
      double change = Math.abs(coarse.value(row, column) - fine.value(row, column));
      total += ColumnError.magnitude(change);
      if (!runner.series().isEmpty() && Arrays.binarySearch(checked, fine.times()[row]) >= 0) {
        addChange(name, member, OptionalDouble.of(fine.times()[row]), change, magnitude);
      }
    }
    double mean = total / rows;
    double relative = mean / (magnitude + runner.settings().atol(name) / MAX_RELATIVE_CHANGE);
    boolean isAlone = population.size() == 1 && member == 0;
    findings.offer(
        relative,
        () ->
            Code.PATH_NOT_CONVERGED.of(
                "{variable}{} moves by {change:2} on average ({percent:2}% of its size) when the step is halved"
                    + " along the same noise; try {}. If it keeps moving, only the statistics of many paths can be trusted",
                name,
                isAlone ? "" : Message.of(" of member {member}", member),
                mean,
                100 * relative,
                Setting.STEP.to(round(step / 4, 3))));
  }

  private void addChange(
      String name, long member, OptionalDouble time, double change, double magnitude) {
    if (!Double.isNaN(change)) {
      findings.add(new Difference(name, member, time, change, magnitude));
    }
  }
}
