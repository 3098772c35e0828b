package lagwise.models;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.text.Suggestions;
import lagwise.models.spi.Definition;
import lagwise.solver.BadInputException;
import lagwise.solver.Outcome;
import lagwise.solver.Status;
import lagwise.solver.Times;
import lagwise.solver.spi.run.Batch;
import lagwise.solver.spi.system.DelaySystem;
import lagwise.solver.spi.system.StateWarning;

/**
 * One solve: a row for each output time that it reached. Immutable. A solve that failed or was
 * stopped has fewer rows than were asked for, so look at {@link #outcome()}. {@link Model} has an
 * example.
 */
public final class Solution {
  /**
   * An event that happened.
   *
   * @param label its text up to the colon, such as {@code when I > 0.05}
   */
  public record Event(String label, double time) {}

  private final List<String> columns;
  private final double[] times;
  private final double[] values;
  private final Outcome outcome;
  private final boolean provedStiff;
  private final List<Event> events;
  private final List<Diagnostic> diagnostics;

  /** Copies the results of a batch's first member. */
  Solution(Definition definition, List<String> columns, Times span, Batch batch) {
    DelaySystem system = definition.system();
    this.columns = columns;
    times = Arrays.copyOf(span.toArray(), batch.reached(0));
    values = Arrays.copyOf(batch.series(), times.length * columns.size());
    outcome = batch.outcome(0);
    provedStiff = batch.stiffMembers() > 0;
    List<Event> log = new ArrayList<>();
    for (Batch.Firing firing : batch.firings()) {
      log.add(new Event(system.events().get(firing.event()).label(), firing.time()));
    }
    events = List.copyOf(log);
    List<Diagnostic> warnings = new ArrayList<>(definition.spanDiagnostics(span));
    for (StateWarning warning : StateWarning.values()) {
      int state = batch.warnedState(0, warning);
      if (state >= 0) {

        String name = system.states().get(state).name();
        double time = batch.warnedTime(0, warning);
        warnings.add(
            warning.code().of("{state} {} (by t = {time:0})", name, warning.predicate(), time));
      }
    }
    for (int column = 0; column < columns.size(); column++) {
      if (definition.outputs().containsKey(columns.get(column))) {
        warnIfNotFinite(column, warnings);
      }
    }
    diagnostics = List.copyOf(warnings);
  }

  private void warnIfNotFinite(int column, List<Diagnostic> warnings) {
    for (int row = 0; row < times.length; row++) {
      if (!Double.isFinite(value(row, column))) {
        String template = "the output {output} is {value}, first at t = {time:0}";
        warnings.add(
            Code.OUTPUT_NOT_FINITE.of(
                template, columns.get(column), value(row, column), times[row]));
        return;
      }
    }
  }

  /** Returns whether the model proved stiff, so that the solve changed to the stiff method. */
  public boolean provedStiff() {
    return provedStiff;
  }

  /** Returns the number of output times that were reached. */
  public int rows() {
    return times.length;
  }

  /** Returns the output times that were reached. */
  public double[] times() {
    return times.clone();
  }

  /** Returns the names of the states, then of the outputs, or of those that were asked for. */
  public List<String> columns() {
    return columns;
  }

  /**
   * Returns a state or output at each of the {@link #times()}.
   *
   * @throws BadInputException if there is no such column
   */
  public double[] column(String name) {
    int column = indexOf(name);
    double[] series = new double[times.length];
    Arrays.setAll(series, row -> value(row, column));
    return series;
  }

  /** Returns one value; rows and columns count from 0. */
  public double value(int row, int column) {
    Objects.checkIndex(column, columns.size());
    return values[Objects.checkIndex(row, times.length) * columns.size() + column];
  }

  /** Returns a state or output in one row, counted from 0. For a time, use {@link #at}. */
  public double value(int row, String name) {
    return value(row, indexOf(name));
  }

  /**
   * Returns a state or output at one of the {@link #times()}. It does not interpolate.
   *
   * @throws BadInputException for any other time
   */
  public double at(double time, String name) {
    return value(rowAt(time), name);
  }

  /** Returns how and when the solve ended. */
  public Outcome outcome() {
    return outcome;
  }

  /** Returns the events that happened, in order. */
  public List<Event> events() {
    return events;
  }

  /**
   * Returns reasons to doubt the values: a nonnegative state below zero, a state that came back
   * from too far below atol, an output that is not finite, an input table read past its ends, or an
   * event that was due before the start.
   */
  public List<Diagnostic> diagnostics() {
    return diagnostics;
  }

  /** Returns the texts of the {@link #diagnostics()}. */
  public List<String> warnings() {
    return Diagnostic.texts(diagnostics);
  }

  private int rowAt(double time) {
    int found = Arrays.binarySearch(times, time);
    int next = found >= 0 ? found : -found - 1;
    StringJoiner nearest = new StringJoiner(" and ", " (nearest: ", ")").setEmptyValue("");
    for (int row = Math.max(0, next - 1); row <= next && row < times.length; row++) {
      if (times[row] == time) { // Unlike the search, this takes -0.0 for 0.
        return row;
      }
      nearest.add(Double.toString(times[row]));
    }
    if (outcome.status() != Status.OK && time >= outcome.time()) {
      String template = "t = {time:0} was not reached, as the solve ended at t = {end:0}: {}";
      throw new BadInputException(
          Message.of(template, time, outcome.time(), outcome.status().message()));
    }
    throw new BadInputException(
        "t = %s is not an output time%s; take one of times(), or solve again with it in Times.at"
            .formatted(time, nearest));
  }

  private int indexOf(String name) {
    int index = columns.indexOf(ModelNames.canonical(name));
    if (index < 0) {
      throw new BadInputException(
          "there is no state or output '" + name + "'" + Suggestions.hint(name, columns));
    }
    return index;
  }
}
