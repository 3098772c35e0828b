package lagwise.validation;

import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import lagwise.analysis.Ensemble;
import lagwise.io.Output;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import lagwise.validation.internal.baseline.BaselineCheck;
import lagwise.validation.internal.baseline.BaselineFormat;
import lagwise.validation.internal.baseline.DriftReport;
import lagwise.validation.internal.baseline.Recording;
import lagwise.validation.internal.checks.JunitXml;

/**
 * A model's results together with the settings and inputs that gave them, to check the model
 * against after an edit or an upgrade. Members are stored by their values, not by how they were
 * drawn.
 */
public final class Baseline {
  /** Unless a check says otherwise, results may move by this many times the solver's tolerances. */
  private static final double TOLERANCES = 10;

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
   */
  public static Baseline record(Ensemble ensemble, Map<String, String> measures) {
    return new Baseline(Recording.of(ensemble, measures), false);
  }

  /** Reads a baseline that this or an earlier version wrote. */
  public static Baseline read(Path file) {
    return new Baseline(BaselineFormat.read(file), false);
  }

  /** Writes it as CSV below a few comment lines, and commits the output. */
  public void write(Output output) {
    BaselineFormat.write(recording, output);
  }

  /** Notes the date of t = 0 with which the model's dated input tables were loaded. */
  public Baseline withOrigin(LocalDateTime date) {
    return new Baseline(
        new Recording(recording.request(), recording.entries(), Optional.of(date)), isPointwise);
  }

  /** Returns the date of t = 0 with which to load the model for a check, if one was noted. */
  public Optional<LocalDateTime> origin() {
    return recording.origin();
  }

  /** Returns the expressions of its measures, by their names. */
  public Map<String, String> measures() {
    return Collections.unmodifiableMap(recording.request().measures());
  }

  /** Returns how many members it has. */
  public int members() {
    return recording.entries().size();
  }

  /** Returns how many of them did not reach the end of the span or a {@code stop}. */
  public long failed() {
    return recording.failed();
  }

  /**
   * Returns this baseline with checks that allow a share of each value, instead of a share of its
   * column's largest size. The choice is not written to the file.
   */
  public Baseline pointwise() {
    return new Baseline(recording, true);
  }

  /** As {@link #check(Model, Consumer)}, but its warnings are not reported. */
  public List<Drift> check(Model model) {
    return check(model, warning -> {});
  }

  /** Solves the same members of a model, allowing ten times the recorded tolerances. */
  public List<Drift> check(Model model, Consumer<String> warnings) {
    return check(model, TOLERANCES * recording.request().settings().rtol(), warnings);
  }

  /** As {@link #check(Model, double, Consumer)}, but its warnings are not reported. */
  public List<Drift> check(Model model, double tolerance) {
    return check(model, tolerance, warning -> {});
  }

  /**
   * Solves the same members of a model, and returns where they differ.
   *
   * @param tolerance the allowed change, as a share of the largest size of a member's column; atol
   *     is scaled alike, so 0 demands the same bits
   * @param warnings hears of values that changed by over 1%, and pass only because their column is
   *     much larger at another time
   */
  public List<Drift> check(Model model, double tolerance, Consumer<String> warnings) {
    if (!(tolerance >= 0)) {
      throw new BadInputException("the tolerance must be 0 or more, but is " + tolerance);
    }
    return new BaselineCheck(recording, model, tolerance, isPointwise).run(warnings);
  }

  /**
   * Returns a check's result as JUnit XML, with a test for each variable and one for the status.
   */
  public String junitXml(List<Drift> drifts) {
    return JunitXml.of("lagwise baseline", DriftReport.checks(recording, drifts));
  }
}
