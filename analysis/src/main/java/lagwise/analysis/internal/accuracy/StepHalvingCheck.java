package lagwise.analysis.internal.accuracy;

import static lagwise.solver.BadInputException.require;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import lagwise.analysis.ErrorEstimate;
import lagwise.analysis.internal.accuracy.Comparison.Pair;
import lagwise.analysis.internal.ensemble.MemberRunner;
import lagwise.analysis.internal.members.Population;
import lagwise.analysis.internal.members.Population.GroupSample;
import lagwise.analysis.internal.members.Population.SampledMember;
import lagwise.analysis.spi.MemberResult;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Setting;
import lagwise.kernel.spi.expr.Expr;
import lagwise.solver.Times;
import lagwise.solver.Vectors;

/**
 * Checks a model with noise by solving a sample at the run's step and at half of it, along the same
 * Brownian paths. With these common random numbers most of the sampling error cancels, and the
 * discretisation bias remains. A large sample shows the weak error, and a small one the strong.
 */
public final class StepHalvingCheck extends SampleCheck {
  /** With fewer members than this, single paths are compared instead of statistics. */
  private static final int MIN_FOR_STATISTICS = 8;

  /** A full check takes this many members, or this fraction of the run's if that is more. */
  private static final int FULL_SAMPLE = 2000;

  private static final double FULL_FRACTION = 0.05;

  /** Checking a member costs three solves: one at the step, and two at half of it. */
  private static final int COST = 3;

  private static final int GRID_INTERVALS = 100;

  private final Population population;
  private final double step;
  private final long fullSize;
  private final StepBias bias;
  private final Comparison paths;
  private int members;

  private StepHalvingCheck(MemberRunner runner, Population population) {
    super(runner);
    require(
        settings.step().isPresent(),
        "a model with noise needs a fixed step: give {}",
        Setting.STEP);
    this.population = population;
    step = settings.step().getAsDouble();
    fullSize = Math.max(FULL_SAMPLE, (long) (FULL_FRACTION * (double) population.size()));
    bias = new StepBias(runner);
    paths = new Comparison(runner, MAX_TOLERANCES, 0, checkedTimes);
  }

  /** Estimates the bias over the whole span. */
  public static ErrorEstimate estimate(MemberRunner runner, Population population) {
    StepHalvingCheck check = new StepHalvingCheck(runner, population);
    check.compare(check.fullSize, check.span.until());
    List<String> warnings = Diagnostic.texts(check.warning().stream().toList());
    return new ErrorEstimate(
        check.members, Double.NaN, check.paths.differences(), warnings, check.bias.worstOfEach());
  }

  /** Checks a finished run, within a spot check's budget unless the whole span is demanded. */
  public static CheckResult spotCheck(
      MemberRunner runner, Population population, boolean wholeSpan) {
    StepHalvingCheck check = new StepHalvingCheck(runner, population);
    Times span = check.span;
    if (runner.settings().halvings() == FinerSolve.MAX_HALVINGS) {
      return new CheckResult(0, OptionalDouble.of(span.from()), Optional.empty());
    }
    long size = check.fullSize;
    double until = span.until();
    if (!wholeSpan) {
      int solvesEach = population.isPaired() ? 2 : 1;
      double steps = Math.max(1, (span.until() - span.from()) / check.step);
      double budget = check.stepBudget(steps * (double) population.size(), 1);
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
    return check.result(check.members, until, check.warning());
  }

  private Optional<Diagnostic> warning() {
    return bias.warning().or(paths::warning);
  }

  private void compare(long sampleSize, double until) {
    double[] checked = Arrays.stream(checkedTimes).filter(time -> time <= until).toArray();
    boolean isEnough = checked.length > (until == span.until() ? 0 : 1);
    Times times = isEnough ? Times.at(span.from(), until, checked) : withGrid(checked, until);
    // The halved step has kernels of its own, which would be slow to warm up as vectors.
    MemberRunner coarse = runner.with(settings.withVectors(Vectors.OFF), times);
    for (GroupSample group : sample(population, sampleSize, coarse)) {
      members += group.members().size();
      if (group.members().size() >= MIN_FOR_STATISTICS) {
        bias.add(coarse, group, halved(coarse));
      } else {
        comparePaths(coarse.with(coarse.settings(), withGrid(checked, until)), group.members());
      }
    }
  }

  private static MemberRunner halved(MemberRunner coarse) {
    return coarse.with(FinerSolve.halved(coarse.settings()));
  }

  /** Adds mesh points, at which a path is not interpolated. */
  private Times withGrid(double[] checked, double until) {
    double steps = Math.floor((until - span.from()) / step);
    double[] grid = new double[GRID_INTERVALS + 1];
    Arrays.setAll(grid, i -> span.from() + step * Math.floor(steps * i / GRID_INTERVALS));
    return union(until, checked, Arrays.stream(grid).map(time -> Math.min(until, time)));
  }

  /**
   * A measure has no scale to judge its change by, so a run of measures is judged by its states.
   */
  private void comparePaths(MemberRunner onGrid, List<SampledMember> sample) {
    Map<String, Expr> series =
        runner.series().isEmpty() ? runner.definition().columns() : runner.series();
    MemberRunner own = onGrid.observing(series, runner.measures());
    List<MemberResult> coarse = solve(own, sample);
    List<MemberResult> fine = solve(halved(own), sample);
    for (int i = 0; i < sample.size(); i++) {
      Pair pair = new Pair(sample.get(i).number(), coarse.get(i), fine.get(i));
      paths.comparePaths(pair, own.seriesNames(), population.size() == 1 && pair.member() == 0);
    }
  }
}
