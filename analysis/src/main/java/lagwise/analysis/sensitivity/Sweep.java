package lagwise.analysis.sensitivity;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.internal.ensemble.Members;
import lagwise.analysis.internal.statistics.Moments;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;

/**
 * The curves of a parameter sweep, with their mean and mean square deviation. Immutable. A member
 * that fails is left out at all times, since its values before diverging would dominate the rest.
 */
public final class Sweep {
  /**
   * One quantity over the members.
   *
   * @param members how many have a value; if none has, the rest is NaN
   * @param meanSquareDeviation from the mean, divided by the number of members
   */
  public record Row(
      Quantity quantity,
      long members,
      double mean,
      double meanSquareDeviation,
      double min,
      double max) {}

  private final Study study;
  private final EnsembleReport report;
  private final List<Row> rows;

  /** By member, then by cell. */
  private final List<double[]> members = new ArrayList<>();

  Sweep(Study study) {
    this.study = study;
    Members all = study.keptMembers("an interval study");
    require(all.size() > 1, "an interval study needs a sweep such as 0:0.5:0.01, not one value");
    double[] missing = new double[study.cells];
    Arrays.fill(missing, Double.NaN);
    report =
        study.run(all, member -> members.add(member.failed() ? missing : study.values(member)));
    if (report.failed() == all.size()) {
      throw IndexCollector.failure("every member failed", report);
    }
    rows = IntStream.range(0, study.cells).mapToObj(this::row).toList();
  }

  /** Returns the measures' rows, and then the states' and outputs', time by time. */
  public List<Row> rows() {
    return rows;
  }

  /** Returns a state's or output's row at each output time. */
  public List<Row> rows(String variable) {
    return Arrays.stream(cells(variable)).mapToObj(rows::get).toList();
  }

  /** Returns the states and outputs that were followed. */
  public List<String> variables() {
    return study.runner.seriesNames();
  }

  /** Returns a state's or output's values as [member][time]; all NaN for a member that failed. */
  public double[][] curves(String variable) {
    int[] cells = cells(variable);
    return members.stream()
        .map(values -> Arrays.stream(cells).mapToDouble(cell -> values[cell]).toArray())
        .toArray(double[][]::new);
  }

  /** Returns the largest root mean square deviation of a state or output over the output times. */
  public double spread(String variable) {
    return rows(variable).stream()
        .filter(row -> row.members() > 0)
        .mapToDouble(row -> Math.sqrt(row.meanSquareDeviation()))
        .max()
        .orElse(Double.NaN);
  }

  /** Returns the warnings about the rows, after those of the {@link #report()}. */
  public List<Diagnostic> diagnostics() {
    List<Diagnostic> warnings = new ArrayList<>(report.diagnostics());
    if (report.failed() > 0) {
      warnings.add(
          Code.INCOMPLETE_SAMPLE.of(
              "the mean and deviation leave out the {failed} of {members} members that failed, at"
                  + " all times, and so describe only the rest of the interval",
              report.failed(),
              report.members()));
    }
    String lacking = "{quantity} lacks values for some members, which its rows leave out";
    rows.stream()
        .filter(row -> row.members() < report.members() - report.failed())
        .map(row -> row.quantity().name())
        .distinct()
        .forEach(name -> warnings.add(Code.INCOMPLETE_SAMPLE.of(lacking, name)));
    return List.copyOf(warnings);
  }

  /** Returns the texts of the {@link #diagnostics()}. */
  public List<String> warnings() {
    return Diagnostic.texts(diagnostics());
  }

  /** Returns the statuses, warnings and timing of the run. */
  public EnsembleReport report() {
    return report;
  }

  private int[] cells(String variable) {
    List<String> variables = variables();
    int column = variables.indexOf(variable);
    require(column >= 0, "the sweep has no '" + variable + "' among " + variables);
    return IntStream.range(0, study.runner.times().count())
        .map(time -> study.measures + time * variables.size() + column)
        .toArray();
  }

  private Row row(int cell) {
    double[] known =
        members.stream().mapToDouble(row -> row[cell]).filter(Double::isFinite).toArray();
    Moments moments = new Moments();
    Arrays.stream(known).forEach(moments::add);
    double min = Arrays.stream(known).min().orElse(Double.NaN);
    double max = Arrays.stream(known).max().orElse(Double.NaN);
    double deviation = moments.meanSquareDeviation();
    return new Row(study.quantity(cell), known.length, moments.mean(), deviation, min, max);
  }
}
