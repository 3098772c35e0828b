package lagwise.analysis.sensitivity;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import lagwise.analysis.Distribution;
import lagwise.analysis.Ensemble;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.Variation;
import lagwise.analysis.internal.Request;
import lagwise.analysis.internal.ensemble.InputValidator;
import lagwise.analysis.internal.ensemble.MemberRunner;
import lagwise.analysis.internal.ensemble.Members;
import lagwise.analysis.spi.MemberResult;
import lagwise.diagnostics.Remedy;
import lagwise.diagnostics.Setting;
import lagwise.solver.SolverSettings;

/**
 * What all methods need of a request. Its quantities are numbered as cells: first the measures,
 * then the series time by time.
 */
final class Study {
  private static final long MAX_ROWS = 500_000;
  private static final long MAX_KEPT_NUMBERS = 10_000_000;

  final Request request;
  final MemberRunner runner;
  final OptionalDouble precision;
  final List<String> inputs;
  final int measures;
  final int cells;
  private final List<String> measureNames;
  private final List<String> seriesNames;

  Study(Ensemble ensemble) {
    require(
        ensemble.groupNames().isEmpty(),
        "a sensitivity study has no groups; study each scenario by itself");
    request = ensemble.unwrap(Request.class);
    runner = request.runner();
    precision = ensemble.precision();
    inputs = runner.inputs();
    measureNames = runner.measureNames();
    seriesNames = runner.seriesNames();
    measures = measureNames.size();

    checkRows(runner.cells() * Math.max(1, inputs.size()));
    cells = (int) runner.cells();
  }

  static void checkRows(long rows) {
    require(
        rows <= MAX_ROWS,
        "that makes " + rows + " rows, and the limit is 500,000; ask for fewer times or variables");
  }

  Quantity quantity(int cell) {
    if (cell < measures) {
      return new Quantity(measureNames.get(cell), OptionalDouble.empty());
    }
    int width = seriesNames.size();
    return new Quantity(
        seriesNames.get((cell - measures) % width),
        OptionalDouble.of(runner.times().get((cell - measures) / width)));
  }

  /** Runs the members with the request's listeners, and hands over each one's results in order. */
  EnsembleReport run(Members members, Consumer<MemberResult> action) {
    return request.run(members, MemberResult.reducer(runner.times(), action));
  }

  double[] values(MemberResult member) {
    return IntStream.range(0, cells).mapToDouble(cell -> value(member, cell)).toArray();
  }

  double value(MemberResult member, int cell) {
    return value(member.measures(), member.series(), 0, cell);
  }

  /** Reads a cell from arrays laid out member by member. It is NaN if missing or infinite. */
  double value(double[] measureValues, double[] seriesValues, int member, int cell) {
    double value =
        cell < measures
            ? measureValues[member * measures + cell]
            : seriesValues[member * (cells - measures) + cell - measures];
    return Double.isInfinite(value) ? Double.NaN : value;
  }

  /** Returns the error that the tolerances allow a cell of this size in one step. */
  double tolerance(int cell, double size) {
    SolverSettings settings = runner.settings();
    return settings.atol(quantity(cell).name()) + settings.rtol() * size;
  }

  /**
   * Returns whether a cell's range exceeds the solver's error. Measures have passed the stricter
   * {@link ConstantMeasureCheck} already.
   */
  boolean varies(int cell, double low, double high) {
    double size = Math.max(Math.abs(low), Math.abs(high));
    return high - low
        > (cell < measures ? 0 : MemberRunner.NOISE_TOLERANCES * tolerance(cell, size));
  }

  /** Returns the inputs' distributions, for a method that draws its own members. */
  List<Distribution> distributions(String method) {
    require(
        !request.hasRowsOrRange(),
        method + " arranges its own members, so it takes neither a table nor a range of them");
    require(
        !request.isCorrelated(),
        "{} changes one input while the others stay, which supposes that they are independent, so"
            + " it cannot take {}; PRCC can",
        method,
        Setting.CORRELATE);
    requireInputs();
    List<Distribution> distributions = new ArrayList<>();
    for (Map.Entry<String, Variation> entry : request.variations().entrySet()) {
      require(
          entry.getValue() instanceof Distribution,
          "{} needs a range such as 0.6..1.2 or a distribution, but '{input}' has a grid or list",
          method,
          entry.getKey());
      distributions.add((Distribution) entry.getValue());
    }
    new InputValidator(runner, List.copyOf(distributions)).check();
    return distributions;
  }

  /** Returns the ensemble's own members, for a method that keeps them all in memory. */
  Members keptMembers(String method) {
    requireInputs();
    Members members = Members.of(request.population().get());
    long maxMembers = MAX_KEPT_NUMBERS / (cells + inputs.size());
    require(
        members.size() <= maxMembers,
        String.format(
            Locale.ROOT,
            "%s keeps every member, and has room for %,d of these, not %,d; ask for fewer members,"
                + " times or variables",
            method,
            maxMembers,
            members.size()));
    return members;
  }

  private void requireInputs() {
    Remedy example = Setting.VARY.to("NAME", "SPEC");
    require(!inputs.isEmpty(), "nothing varies: give the inputs to study, as in {}", example);
  }
}
