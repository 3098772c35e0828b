package lagwise.analysis.internal.ensemble;

import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import lagwise.analysis.ErrorEstimate;
import lagwise.analysis.ErrorEstimate.Difference;
import lagwise.analysis.SpotCheck;
import lagwise.analysis.internal.members.GroupSample;
import lagwise.analysis.internal.members.Population;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.kernel.spi.expr.Expr;
import lagwise.models.spi.Definition;
import lagwise.solver.BadInputException;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.Vectors;

/**
 * Checks a model with noise, by solving some members at the run's step and at half of it, along the
 * same Brownian paths. Most of the sampling error then cancels, and the step's bias remains.
 */
public final class HalvingCheck {
  /** Fewer members than this have no statistics worth judging, so their own paths are judged. */
  private static final int MIN_FOR_STATISTICS = 8;

  private static final int MIN_OF_GROUP = 16;
  private static final int MAX_GROUPS = 16;

  /** A thorough check takes so many members, or this share of the run's if that is more. */
  private static final int THOROUGH_MEMBERS = 2000;

  private static final double THOROUGH_SHARE = 0.05;

  /** A member is solved once as it was, and once in twice as many steps. */
  private static final int SOLVES = 3;

  private static final int MAX_NUMBERS = 2_000_000;

  /** A path is in doubt if its typical change is this share of its size. */
  private static final double MAX_SHARE_OF_PATH = 0.05;

  private static final int GRID = 100;

  /** A step that {@link SolverSettings#withHalvedStep} has halved so often has no half. */
  private static final int MAX_HALVINGS = 5;

  private final MemberRunner runner;
  private final Population population;
  private final double step;
  private final Times span;
  private final StepBias bias;
  private final Map<String, Difference> differences = new LinkedHashMap<>();
  private double worstShare = MAX_SHARE_OF_PATH;
  private String pathWarning = "";
  private int members;

  private HalvingCheck(MemberRunner runner, Population population) {
    this.runner = runner;
    this.population = population;
    step = runner.settings().step().orElseThrow(HalvingCheck::noStep);
    span = runner.times();
    bias = new StepBias(runner.settings());
  }

  /** Estimates the bias over the whole span. */
  public static ErrorEstimate estimate(MemberRunner runner, Population population) {
    HalvingCheck check = new HalvingCheck(runner, population);
    check.compare(check.thoroughMembers(), check.span.until());
    return new ErrorEstimate(
        check.members,
        Double.NaN,
        check.differences.values().stream()
            .sorted(Comparator.comparingDouble(Difference::ratio).reversed())
            .toList(),
        check.warning().stream().toList(),
        check.bias.worstOfEach());
  }

  /** Checks a run that is over, within the budget that any spot check has. */
  public static SpotCheck spotCheck(
      MemberRunner runner, Population population, SpotCheck.Extent extent) {
    HalvingCheck check = new HalvingCheck(runner, population);
    Times span = check.span;
    if (runner.settings().halvings() == MAX_HALVINGS) {
      return new SpotCheck(0, OptionalDouble.of(span.from()), Optional.empty());
    }
    long wanted = check.thoroughMembers();
    double until = span.until();
    if (extent == SpotCheck.Extent.AFFORDABLE) {
      double steps = Math.max(1, (span.until() - span.from()) / check.step);
      double budget = SpotChecker.affordableSteps(runner, steps * (double) population.size());
      double affordable = budget / (SOLVES * steps * (population.isPaired() ? 2 : 1));
      long copies = population.size() / (population.isPaired() ? 2 : 1);
      if (affordable >= 1 || copies >= SOLVES) {
        // Statistics are worth going over the budget for, up to the cost of the run itself.
        long least = Math.min(MIN_FOR_STATISTICS, Math.max(1, copies / SOLVES));
        wanted = Math.max(least, Math.min(wanted, (long) affordable));
      } else {
        wanted = 1;
        until = Math.min(until, span.from() + check.step * Math.ceil(steps * affordable));
      }
    }
    check.compare(wanted, until);
    return new SpotCheck(
        check.members,
        until == span.until() ? OptionalDouble.empty() : OptionalDouble.of(until),
        check.warning());
  }

  private static BadInputException noStep() {
    return new BadInputException(
        "a model with noise needs a fixed step: give SolverSettings.withStep");
  }

  private long thoroughMembers() {
    return Math.max(THOROUGH_MEMBERS, (long) (THOROUGH_SHARE * (double) population.size()));
  }

  private Optional<String> warning() {
    return bias.warning().or(() -> Optional.of(pathWarning).filter(text -> !text.isEmpty()));
  }

  private void compare(long wanted, double until) {
    double[] shown =
        Arrays.stream(SpotChecker.shownTimes(runner)).filter(time -> time <= until).toArray();
    Times times =
        shown.length > 0 && (until == span.until() || shown.length > 1)
            ? Times.at(span.from(), until, shown)
            : withGrid(shown, until);
    long cells = (long) times.count() * runner.series().size() + runner.measures().size();
    long room = Math.max(MIN_OF_GROUP, MAX_NUMBERS / Math.max(1, cells));
    long groups = Math.max(1, Math.min(MAX_GROUPS, wanted / MIN_OF_GROUP));
    for (GroupSample group : population.sample((int) groups, wanted, room)) {
      members += group.members().size();
      if (group.members().size() >= MIN_FOR_STATISTICS) {
        MemberRunner whole = runner.with(settings(), times);
        bias.add(whole, group, solve(whole, group), solve(halved(whole), group));
      } else {
        comparePaths(group, shown, withGrid(shown, until));
      }
    }
  }

  /** The halved step has kernels of its own, which would be slow to warm up as vectors. */
  private SolverSettings settings() {
    return runner.settings().withVectors(Vectors.OFF);
  }

  private static MemberRunner halved(MemberRunner whole) {
    SolverSettings settings = whole.settings();
    long steps = 2 * Math.min(settings.maxSteps(), Long.MAX_VALUE / 2);
    return whole.with(settings.withHalvedStep().withMaxSteps(steps), whole.times());
  }

  /** Adds times on the steps, at which a path is not interpolated. */
  private Times withGrid(double[] shown, double until) {
    double steps = Math.floor((until - span.from()) / step);
    DoubleStream grid =
        IntStream.rangeClosed(0, GRID)
            .mapToDouble(i -> Math.min(until, span.from() + step * Math.floor(steps * i / GRID)));
    return Times.at(span.from(), until, DoubleStream.concat(Arrays.stream(shown), grid).toArray());
  }

  private static StepBias.Results solve(MemberRunner runner, GroupSample group) {
    return new StepBias.Results(solve(runner, group.members()), solve(runner, group.twins()));
  }

  private static List<Sample.Solved> solve(
      MemberRunner runner, List<GroupSample.SampledMember> picks) {
    if (picks.isEmpty()) {
      return List.of();
    }
    double[][] inputs =
        picks.stream().map(GroupSample.SampledMember::inputs).toArray(double[][]::new);
    long[] paths = picks.stream().mapToLong(GroupSample.SampledMember::numberInGroup).toArray();
    return Sample.solve(runner, new Members(0, paths.length, () -> Members.along(paths, inputs)));
  }

  /** A measure has no size to judge its change by, so a run of measures alone shows its states. */
  private void comparePaths(GroupSample group, double[] shown, Times times) {
    Definition definition = runner.definition();
    Map<String, Expr> series = runner.series().isEmpty() ? definition.columns() : runner.series();
    MemberRunner whole =
        new MemberRunner(
            definition, runner.inputs(), series, runner.measures(), settings(), times, false);
    List<Sample.Solved> coarse = solve(whole, group.members());
    List<Sample.Solved> fine = solve(halved(whole), group.members());
    for (int i = 0; i < coarse.size(); i++) {
      long member = group.members().get(i).number();
      int column = 0;
      for (String name : series.keySet()) {
        comparePath(member, name, column++, coarse.get(i), fine.get(i), shown);
      }
      int index = 0;
      for (String name : runner.measures().keySet()) {
        double value = fine.get(i).measure(index);
        double change = Math.abs(coarse.get(i).measure(index++) - value);
        note(name, member, OptionalDouble.empty(), change, Math.abs(value));
      }
    }
  }

  private void comparePath(
      long member,
      String name,
      int column,
      Sample.Solved coarse,
      Sample.Solved fine,
      double[] shown) {
    int rows = Math.min(coarse.reached, fine.reached);
    double size =
        IntStream.range(0, rows)
            .mapToDouble(row -> Math.abs(fine.value(row, column)))
            .filter(Double::isFinite)
            .max()
            .orElse(0);
    double total = 0;
    for (int row = 0; row < rows; row++) {
      double change = Math.abs(coarse.value(row, column) - fine.value(row, column));
      total += Double.isFinite(change) ? change : 0;
      if (!runner.series().isEmpty() && Arrays.binarySearch(shown, fine.time(row)) >= 0) {
        note(name, member, OptionalDouble.of(fine.time(row)), change, size);
      }
    }
    double typical = total / rows;
    double share = typical / (size + runner.settings().atol(name) / MAX_SHARE_OF_PATH);
    if (share > worstShare) {
      worstShare = share;
      pathWarning =
          "%s%s moves by %s on average (%s%% of its size) when the step is halved along the same noise; try withStep(%s). If it keeps moving, only the statistics of many paths can be trusted"
              .formatted(
                  name,
                  population.size() == 1 && member == 0 ? "" : " of member " + member,
                  MessageFormats.rounded(typical, 2),
                  MessageFormats.rounded(100 * share, 2),
                  MessageFormats.rounded(step / 4, 3));
    }
  }

  private void note(String name, long member, OptionalDouble time, double change, double size) {
    if (!Double.isNaN(change)) {
      differences.merge(
          name,
          new Difference(name, member, time, change, size),
          (a, b) -> b.ratio() > a.ratio() ? b : a);
    }
  }
}
