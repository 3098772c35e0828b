package lagwise.validation;

import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lagwise.analysis.Ensemble;
import lagwise.diagnostics.Diagnostic;
import lagwise.io.Numbers;
import lagwise.io.Output;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import lagwise.validation.internal.baseline.BaselineCheck;
import lagwise.validation.internal.baseline.BaselineFormat;
import lagwise.validation.internal.baseline.Recording;
import lagwise.validation.internal.checks.JunitXml;

/**
 * A model's results together with the settings and inputs that gave them, to check the model
 * against after an edit or an upgrade. Members are stored by their values, not by how they were
 * drawn.
 *
 * <pre>{@code
 * Model model = Model.builtIn("hutchinson");
 * Path file = Path.of("hutchinson.baseline");
 * try (Output output = Output.file(file)) {
 *   Baseline.record(Ensemble.of(model).times(Times.every(0, 20, 1))).write(output);
 * }
 * List<Drift> drifts = Baseline.read(file).check(model); // empty while nothing has changed
 * }</pre>
 */
public final class Baseline {
  /** By default, results may change by this multiple of the solver's tolerances. */
  private static final double DEFAULT_TOLERANCE_FACTOR = 10;

  private final Recording recording;
  private final boolean isPointwise;

  private Baseline(Recording recording, boolean isPointwise) {
    this.recording = recording;
    this.isPointwise = isPointwise;
  }

  /** Runs an ensemble, which is one solve if nothing varies, and keeps its states and outputs. */
  public static Baseline record(Ensemble ensemble) {
    return record(ensemble, Map.of());
  }

  /**
   * Runs an ensemble and keeps these measures. As in any ensemble with measures, the states and
   * outputs are kept too only after {@link Ensemble#keepSeries()}.
   *
   * @param measures expressions such as {@code max(I)}, by their names
   * @throws BadInputException if a measure is invalid, or the ensemble has groups or is too large
   */
  public static Baseline record(Ensemble ensemble, Map<String, String> measures) {
    return new Baseline(Recording.of(ensemble, measures), false);
  }

  /**
   * Reads a baseline that this or an earlier version wrote.
   *
   * @throws BadInputException if the file is missing or is not a baseline
   * @throws lagwise.io.InputFileException if its table is damaged
   */
  public static Baseline read(Path file) {
    return new Baseline(BaselineFormat.read(file), false);
  }

  /** Writes the baseline as CSV below a few comment lines, and commits the output. */
  public void write(Output output) {
    BaselineFormat.write(recording, output);
  }

  /** Returns a copy that records the date of t = 0 with which the model's tables were loaded. */
  public Baseline withOrigin(LocalDateTime date) {
    return new Baseline(
        new Recording(recording.request(), recording.members(), Optional.of(date)), isPointwise);
  }

  /** Returns the date of t = 0 with which to load the model for a check, if one was recorded. */
  public Optional<LocalDateTime> origin() {
    return recording.origin();
  }

  /** Returns the expressions of the recorded measures, by their names. */
  public Map<String, String> measures() {
    return Collections.unmodifiableMap(recording.request().measures());
  }

  /** Returns the number of recorded members. */
  public int members() {
    return recording.members().size();
  }

  /** Returns how many members did not reach the end of the span or a {@code stop}. */
  public long failed() {
    return recording.failed();
  }

  /**
   * Returns this baseline with checks that allow a fraction of each value, instead of a fraction of
   * its column's largest magnitude. The choice is not written to the file.
   */
  public Baseline pointwise() {
    return new Baseline(recording, true);
  }

  /** Returns where a model differs from the baseline by over ten times the recorded tolerances. */
  public List<Drift> check(Model model) {
    return check(model, warning -> {});
  }

  /**
   * Returns where a model differs from the baseline by over ten times the recorded tolerances, and
   * reports warnings as {@link #check(Model, double, Consumer)} does.
   */
  public List<Drift> check(Model model, Consumer<Diagnostic> warnings) {
    return check(model, DEFAULT_TOLERANCE_FACTOR * recording.request().settings().rtol(), warnings);
  }

  /** Returns where a model differs from the baseline by over a relative tolerance. */
  public List<Drift> check(Model model, double tolerance) {
    return check(model, tolerance, warning -> {});
  }

  /**
   * Solves the same members of a model, and returns where they differ.
   *
   * @param tolerance the allowed change, as a fraction of the largest magnitude of a member's
   *     column; atol is scaled alike, so 0 demands the same bits
   * @param warnings is told of values that changed by over 1%, and pass only because their column
   *     is much larger at another time
   * @throws BadInputException if the tolerance is negative, or the model lacks a recorded input
   */
  public List<Drift> check(Model model, double tolerance, Consumer<Diagnostic> warnings) {
    BadInputException.require(
        tolerance >= 0, "the tolerance must be 0 or more, but is " + tolerance);
    return new BaselineCheck(recording, model, tolerance, isPointwise).run(warnings);
  }

  /** Returns a check's result as JUnit XML, with a test for each variable and the status. */
  public String junitXml(List<Drift> drifts) {
    List<String> variables = new ArrayList<>(recording.request().columns());
    variables.addAll(measures().keySet());
    variables.add("status");
    var byVariable = drifts.stream().collect(Collectors.groupingBy(Drift::variable));
    Stream<Check> checks =
        variables.stream().map(name -> summary(name, byVariable.getOrDefault(name, List.of())));
    return JunitXml.of("lagwise baseline", checks.toList());
  }

  /** One check for each variable lets a CI server see the same tests each time. */
  private Check summary(String variable, List<Drift> drifts) {
    String model = recording.request().model();
    if (drifts.isEmpty()) {
      return new Check(model, variable, "", 0, 0, 0, Check.Result.PASS, "");
    }
    Drift worst =
        Collections.max(
            drifts, Comparator.comparingDouble(one -> Math.abs(change(one)) / one.allowed()));
    String when = Double.isNaN(worst.time()) ? "" : " at t = " + Numbers.format(worst.time());
    String values =
        "was " + Numbers.format(worst.recorded()) + ", is " + Numbers.format(worst.current());
    String count = "drifted in " + drifts.size() + " of " + members() + " members";
    String what = worst.note().isEmpty() ? values : worst.note();
    String note = count + ", most in member " + worst.member() + when + ": " + what;
    double allowed = worst.allowed();
    return new Check(
        model, variable, "", change(worst), 0 - allowed, allowed, Check.Result.FAIL, note);
  }

  private static double change(Drift drift) {
    return drift.current() - drift.recorded();
  }
}
