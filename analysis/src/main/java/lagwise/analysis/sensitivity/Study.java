package lagwise.analysis.sensitivity;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import lagwise.analysis.Distribution;
import lagwise.analysis.Ensemble;
import lagwise.analysis.Variation;
import lagwise.analysis.internal.ensemble.MemberRunner;
import lagwise.analysis.internal.ensemble.Members;
import lagwise.analysis.internal.ensemble.Request;
import lagwise.analysis.internal.ensemble.TypedValues;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.kernel.spi.expr.Expr;
import lagwise.solver.BadInputException;
import lagwise.solver.SolverSettings;
import lagwise.solver.spi.run.Batch;

/** A request, with its quantities numbered as cells: the measures, then the series time by time. */
final class Study {
  private static final long MAX_ROWS = 500_000;
  private static final long MAX_KEPT_NUMBERS = 10_000_000;

  /** Values that span no more than so many tolerances may differ by the solver's error alone. */
  private static final double NOISE = 30;

  final Request request;
  final MemberRunner runner;
  final List<String> inputs;
  final int measures;
  final int cells;
  private final List<String> measureNames;
  private final List<String> seriesNames;

  Study(Ensemble ensemble) {
    require(
        ensemble.groupNames().isEmpty(),
        "a sensitivity study has no groups; study each scenario by itself");
    request = Request.of(ensemble);
    MemberRunner all = request.runner();
    Map<String, Expr> series = all.series();
    inputs = all.inputs();
    runner =
        new MemberRunner(
            all.definition(), inputs, series, all.measures(), all.settings(), all.times(), false);
    measureNames = List.copyOf(all.measures().keySet());
    seriesNames = List.copyOf(series.keySet());
    measures = measureNames.size();
    long wanted = measures + (long) series.size() * all.times().count();
    checkRows(wanted * Math.max(1, inputs.size()));
    cells = (int) wanted;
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

  /** Copies a member's cells; NaN stands for every value that is missing or infinite. */
  void read(Batch batch, int member, double[] values) {
    int series = cells - measures;
    System.arraycopy(batch.measures(), member * measures, values, 0, measures);
    System.arraycopy(batch.series(), member * series, values, measures, series);
    for (int cell = 0; cell < cells; cell++) {
      if (Double.isInfinite(values[cell])) {
        values[cell] = Double.NaN;
      }
    }
  }

  /** Returns the error that the tolerances allow a cell of this size in one step. */
  double tolerance(int cell, double size) {
    SolverSettings settings = runner.settings();
    return settings.atol(quantity(cell).name()) + settings.rtol() * size;
  }

  /** Returns whether a cell with this range varies. {@link Pilot} has vouched for the measures. */
  boolean varies(int cell, double low, double high) {
    double size = Math.max(Math.abs(low), Math.abs(high));
    return high - low > (cell < measures ? 0 : NOISE * tolerance(cell, size));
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
      if (!(entry.getValue() instanceof Distribution distribution)) {
        throw new BadInputException(
            Message.of(
                "{} needs a range such as 0.6..1.2 or a distribution, but '{input}' has a grid or"
                    + " list",
                method,
                entry.getKey()));
      }
      distributions.add(distribution);
    }
    new TypedValues(runner, List.copyOf(distributions)).check();
    return distributions;
  }

  /** Returns the ensemble's own members, for a method that keeps them all in memory. */
  Members keptMembers(String method) {
    requireInputs();
    Members members = request.members();
    long most = MAX_KEPT_NUMBERS / (cells + inputs.size());
    require(
        members.size() <= most,
        String.format(
            Locale.ROOT,
            "%s keeps every member, and has room for %,d of these, not %,d; ask for fewer members,"
                + " times or variables",
            method,
            most,
            members.size()));
    return members;
  }

  private void requireInputs() {
    require(
        !inputs.isEmpty(),
        "nothing varies: give the inputs to study, as in {}",
        Setting.VARY.to("NAME", "SPEC"));
  }
}
