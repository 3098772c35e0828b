package lagwise.validation;

import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import lagwise.analysis.Ensemble;
import lagwise.io.Output;
import lagwise.models.Model;
import lagwise.models.internal.Definition;
import lagwise.solver.BadInputException;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;

/**
 * A model's results together with the settings and inputs that gave them, to check the model
 * against after an edit or an upgrade. Members are stored by their values, not by how they were
 * drawn.
 */
public final class Baseline {
  static final long MOST_NUMBERS = 10_000_000;

  /** Unless a check says otherwise, results may move by this many times the solver's tolerances. */
  private static final double TOLERANCES = 10;

  /** One member. Its values are laid out as [time][column], and are NaN where it has none. */
  static final class Entry {
    final long number;
    final double[] inputs;
    final double[] values;
    final String status;

    Entry(long number, double[] inputs, double[] values, String status) {
      this.number = number;
      this.inputs = inputs;
      this.values = values;
      this.status = status;
    }
  }

  /** What was solved, and which inputs and columns each member has. */
  record Request(
      String model,
      Map<String, Double> set,
      SolverSettings settings,
      Times times,
      List<String> inputs,
      List<String> columns) {}

  final Request request;
  final List<Entry> entries;
  private final Optional<LocalDateTime> origin;

  Baseline(Request request, List<Entry> entries, Optional<LocalDateTime> origin) {
    this.origin = origin;
    this.request = request;
    this.entries = entries;
  }

  /** Runs an ensemble, which is one solve if nothing varies, and keeps its states and outputs. */
  public static Baseline record(Ensemble ensemble) {
    Ensemble run = ensemble.keepSeries();
    Definition definition = Definition.of(run.model());
    Map<String, Double> set = new LinkedHashMap<>();
    definition.given().forEach((input, value) -> set.put(definition.inputName(input), value));
    Request request =
        new Request(
            run.model().name(),
            set,
            run.settings(),
            run.times(),
            run.inputNames(),
            run.seriesNames());
    int columns = request.columns.size();
    int cells = request.times.count() * columns;
    List<Entry> entries = new ArrayList<>();
    run.forEach(
        member -> {
          if ((entries.size() + 1L) * cells > MOST_NUMBERS) {
            throw new BadInputException(
                "a baseline holds at most 10,000,000 numbers; use fewer members or output times");
          }
          double[] inputs =
              IntStream.range(0, request.inputs.size()).mapToDouble(member::input).toArray();
          double[] values = new double[cells];
          Arrays.setAll(values, cell -> finiteOrNaN(member.value(cell / columns, cell % columns)));
          entries.add(new Entry(member.number(), inputs, values, member.status().label()));
        });
    return new Baseline(request, entries, Optional.empty());
  }

  /** Reads a baseline that this or an earlier version wrote. */
  public static Baseline read(Path file) {
    return BaselineFormat.read(file);
  }

  /** Writes it as CSV below a few comment lines, and commits the output. */
  public void write(Output output) {
    BaselineFormat.write(this, output);
  }

  /** Notes the date of t = 0 with which the model's dated input tables were loaded. */
  public Baseline withOrigin(LocalDateTime date) {
    return new Baseline(request, entries, Optional.of(date));
  }

  /** Returns the date of t = 0 with which to load the model for a check, if one was noted. */
  public Optional<LocalDateTime> origin() {
    return origin;
  }

  /** Returns how many members it has. */
  public int members() {
    return entries.size();
  }

  /** Returns how many of them did not reach the end of the span or a {@code stop}. */
  public long failed() {
    Set<String> good = Set.of(Status.OK.label(), Status.STOPPED.label());
    return entries.stream().filter(entry -> !good.contains(entry.status)).count();
  }

  /** Solves the same members of a model, allowing ten times the recorded tolerances. */
  public List<Drift> check(Model model) {
    return check(model, TOLERANCES * request.settings.rtol());
  }

  /**
   * Solves the same members of a model, and returns where they differ.
   *
   * @param tolerance the allowed change, as a share of the largest size of a member's column; atol
   *     is scaled alike, so 0 demands the same bits
   */
  public List<Drift> check(Model model, double tolerance) {
    if (!(tolerance >= 0)) {
      throw new BadInputException("the tolerance must be 0 or more, but is " + tolerance);
    }
    return new BaselineCheck(this, model, tolerance).run();
  }

  static double finiteOrNaN(double value) {
    return Double.isFinite(value) ? value : Double.NaN;
  }
}
