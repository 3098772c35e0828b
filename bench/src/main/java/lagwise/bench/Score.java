package lagwise.bench;

import static lagwise.solver.BadInputException.require;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import lagwise.analysis.spi.ColumnError;
import lagwise.bench.internal.Reference;
import lagwise.bench.internal.ResultsFile;
import lagwise.bench.internal.TableReference;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.text.UserText;
import lagwise.io.InputFileException;
import lagwise.io.Numbers;
import lagwise.io.TableOptions;
import lagwise.io.chart.Chart;
import lagwise.io.chart.Figure;
import lagwise.models.Model;
import lagwise.models.spi.Definition;
import lagwise.solver.BadInputException;
import lagwise.validation.Check;

/**
 * How wrong another solver's table is, against a reference that two methods agree on.
 *
 * <pre>{@code
 * Score score = Score.of(Model.builtIn("seiqrd"), 0, Path.of("theirs.csv"), TableOptions.DETECT);
 * score.variables().forEach(one -> System.out.println(one.name() + ": " + one.scaled()));
 * score.diagnostics().forEach(System.err::println);
 * }</pre>
 */
public final class Score {
  /** The reference's true error is taken to be at most this many times its uncertainty. */
  private static final double SAFETY = 3;

  private static final int MAX_PLOTTED = 8;
  private static final double MIN_PLOTTED_ERROR = 1e-16;

  /**
   * One state or output, over the rows in which the reference can be trusted. If there are none,
   * the error and its time are NaN.
   *
   * @param error the largest absolute error; infinite if the table lacks a value
   * @param scaled that as a share of the variable's largest size
   * @param uncertainty how far the reference's two methods differ, as the same share
   * @param untrustedFrom the first time that was not judged, or infinity
   */
  public record Variable(
      String name,
      double error,
      double scaled,
      double time,
      double uncertainty,
      double untrustedFrom) {}

  private final String modelName;
  private final ResultsFile table;
  private final Reference reference;
  private final double[] trusted;
  private final List<Variable> variables = new ArrayList<>();

  /** For each variable, the least that its scaled error can be, given the uncertainty. */
  private final double[] certainErrors;

  private Score(Model model, ResultsFile table, Reference reference) {
    modelName = model.name();
    this.table = table;
    this.reference = reference;
    trusted = reference.trusted();
    certainErrors = new double[reference.columns()];
    List<String> names = List.copyOf(Definition.of(model).columns().keySet());
    for (int column = 0; column < reference.columns(); column++) {
      variables.add(judge(names.get(table.columns().get(column)), column));
    }
  }

  /**
   * Scores a table with a column {@code t} or {@code time}, some states or outputs, and perhaps
   * parameters or initial values, whose distinct rows are the members. At the time of an event, a
   * row may show the state before it or after it.
   *
   * @param start the time at which the initial values hold
   * @throws BadInputException if the model has noise, or the table lacks those columns or has a
   *     time before the start
   * @throws InputFileException if the table cannot be read
   */
  public static Score of(Model model, double start, Path results, TableOptions options) {
    require(
        !model.hasNoise(), "a model with noise has no single solution to score a table against");
    ResultsFile table = ResultsFile.read(results, options, Definition.of(model));
    return new Score(model, table, TableReference.of(model, start, table));
  }

  /** Returns the variables, in the table's order. */
  public List<Variable> variables() {
    return List.copyOf(variables);
  }

  /** Returns what was assumed of the table, and how far the reference can be trusted. */
  public List<Diagnostic> diagnostics() {
    List<Diagnostic> all = new ArrayList<>(table.diagnostics());
    if (table.inputs().isEmpty()
        && table.rows().stream().mapToDouble(ResultsFile.Row::member).distinct().count() > 1) {
      all.add(
          Code.UNUSED_COLUMNS.of(
              "the table has several members but no column of a parameter, so all are scored against the same solution"));
    }
    all.add(
        Code.NOTE.of(
            "the reference is good to {uncertainty:2} of each variable's size, by {}",
            variables.stream().mapToDouble(Variable::uncertainty).max().orElse(0),
            reference.isStiff()
                ? "the stiff method at two tolerances, since no other can solve this"
                : "two methods"));
    List<Variable> partial =
        variables.stream().filter(one -> Double.isFinite(one.untrustedFrom)).toList();
    if (!partial.isEmpty()) {
      all.add(
          Code.UNTRUSTED_REFERENCE.of(
              "the reference cannot be trusted from t = {time} on, so those rows of {variables} are not scored; the model may be chaotic, or its solution may end",
              partial.stream().mapToDouble(Variable::untrustedFrom).min().orElseThrow(),
              UserText.list(partial.stream().map(Variable::name).toList())));
    }
    return all;
  }

  /**
   * Returns a verdict on each variable's scaled error. It is {@code SKIP} where the reference is
   * not good enough to tell, and the note then says why.
   *
   * @throws BadInputException if the tolerance is negative
   */
  public List<Check> checks(double tolerance) {
    require(tolerance >= 0, "the tolerance must be 0 or more, but is {}", tolerance);
    List<Check> checks = new ArrayList<>();
    for (int column = 0; column < variables.size(); column++) {
      Variable one = variables.get(column);
      Check.Result result = Check.Result.SKIP;
      String note = "the reference is not accurate enough to tell";
      boolean fails = certainErrors[column] > tolerance;
      if (!fails && Double.isFinite(one.untrustedFrom)) {
        note = "the reference cannot be trusted from t = " + Numbers.format(one.untrustedFrom);
      } else if (fails || one.scaled + SAFETY * one.uncertainty <= tolerance) {
        result = fails ? Check.Result.FAIL : Check.Result.PASS;
        note = "at t = " + Numbers.format(one.time);
      }
      checks.add(new Check(modelName, one.name, "", one.scaled, 0, tolerance, result, note));
    }
    return checks;
  }

  /** Draws the scaled errors of the worst variables against time, and the reference's own. */
  public Figure figure(String title) {
    Chart.Builder chart = Chart.builder("t", "error, as a share of the size").logY().title(title);
    Map<Double, Double> uncertainty = new TreeMap<>();
    IntStream.range(0, variables.size())
        .boxed()
        .sorted(Comparator.comparingDouble(column -> -variables.get(column).scaled))
        .limit(MAX_PLOTTED)
        .sorted()
        .forEach(
            column -> {
              Map<Double, Double> errors = new TreeMap<>();
              addLargest(errors, column, row -> error(row, column));
              addLargest(uncertainty, column, row -> reference.uncertainty()[cell(row, column)]);
              chart.line(variables.get(column).name, keys(errors), plotted(errors));
            });
    chart.dashedLine("the reference's uncertainty", keys(uncertainty), plotted(uncertainty));
    return Figure.of(chart.build());
  }

  private Variable judge(String name, int column) {
    double size = reference.size(column);
    double largest = Double.NaN;
    double time = Double.NaN;
    double uncertainty = 0;
    double untrustedFrom = Double.POSITIVE_INFINITY;
    for (int row = 0; row < table.rows().size(); row++) {
      double error = error(row, column);
      double t = table.rows().get(row).time();
      if (!Double.isNaN(error)) {
        double own = reference.uncertainty()[cell(row, column)];
        uncertainty = Math.max(uncertainty, own / size);
        certainErrors[column] = Math.max(certainErrors[column], (error - SAFETY * own) / size);
        time = error <= largest ? time : t;
        largest = error <= largest ? largest : error;
      } else if (Double.isFinite(reference.values()[cell(row, column)])
          || !Double.isNaN(table.rows().get(row).values()[column])) {
        untrustedFrom = Math.min(untrustedFrom, t);
      }
    }
    return new Variable(name, largest, largest / size, time, uncertainty, untrustedFrom);
  }

  /** Returns NaN where there is no trusted value. */
  private double error(int row, int column) {
    double right = trusted[cell(row, column)];
    return Double.isFinite(right)
        ? ColumnError.distance(table.rows().get(row).values()[column], right)
        : Double.NaN;
  }

  private int cell(int row, int column) {
    return row * reference.columns() + column;
  }

  private void addLargest(Map<Double, Double> byTime, int column, IntToDoubleFunction ofRow) {
    double size = reference.size(column);
    for (int row = 0; row < table.rows().size(); row++) {
      byTime.merge(table.rows().get(row).time(), ofRow.applyAsDouble(row) / size, Math::max);
    }
  }

  private static double[] keys(Map<Double, Double> byTime) {
    return byTime.keySet().stream().mapToDouble(Double::doubleValue).toArray();
  }

  private static double[] plotted(Map<Double, Double> byTime) {
    return byTime.values().stream()
        .mapToDouble(
            error -> Double.isFinite(error) ? Math.max(error, MIN_PLOTTED_ERROR) : Double.NaN)
        .toArray();
  }
}
