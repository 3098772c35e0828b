package lagwise.validation.internal.baseline;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import lagwise.analysis.Ensemble;
import lagwise.analysis.spi.ColumnError;
import lagwise.analysis.spi.MemberResult;
import lagwise.analysis.spi.replay.Replay;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.models.Model;
import lagwise.models.ModelNames;
import lagwise.solver.BadInputException;
import lagwise.solver.SolverSettings;
import lagwise.validation.Drift;
import lagwise.validation.internal.SettingsText;

/**
 * Solves a baseline's members again, and lists the values that have drifted: those with |current -
 * recorded| > tolerance * (scale + atol / rtol). The scale is the largest magnitude in the member's
 * column, or in a pointwise check that of the value itself.
 */
public final class BaselineCheck {
  /** A change that passes is worth a warning if it exceeds this fraction of its own value. */
  private static final double MIN_MASKED_CHANGE = 0.01;

  private static final int MAX_MASKED_COLUMNS = 5;

  /** A change that passes only because its column reaches a much larger peak elsewhere. */
  private record MaskedChange(Drift drift, double peak) {
    double ratio() {
      return Math.abs(drift.current() - drift.recorded()) / drift.allowed();
    }

    Diagnostic warning() {
      String name = drift.variable();
      Message change =
          Message.of(
              "{variable}({time}) went from {recorded:4} to {current:4}",
              name,
              drift.time(),
              drift.recorded(),
              drift.current());
      String template =
          "in member {member}, {}, which passes only because the size of {} reaches {peak:4}; {}"
              + " makes that a drift";
      return Code.HIDDEN_DRIFT.of(template, drift.member(), change, name, peak, Setting.POINTWISE);
    }
  }

  private final List<Recording.Member> members;
  private final Recording.Request request;
  private final double tolerance;
  private final boolean isPointwise;
  private final Ensemble ensemble;
  private final Map<String, MaskedChange> masked = new LinkedHashMap<>();
  private final List<Drift> drifts = new ArrayList<>();

  /** The recorded measures that the model no longer allows, each with the reason. */
  private final Map<String, String> lostMeasures = new HashMap<>();

  public BaselineCheck(Recording baseline, Model model, double tolerance, boolean isPointwise) {
    this.members = baseline.members();
    this.request = baseline.request();
    this.tolerance = tolerance;
    this.isPointwise = isPointwise;
    Ensemble measured = withMeasures(Ensemble.of(SettingsText.with(model, request.set())));
    ensemble =
        (request.columns().isEmpty() ? measured : measured.keepSeries())
            .settings(settingsFor(model))
            .times(request.times());
  }

  public List<Drift> run(Consumer<Diagnostic> warnings) {

    double[][] rows = members.stream().map(Recording.Member::inputs).toArray(double[][]::new);
    // A baseline has no groups, so a member's number is also that of its Brownian path.
    long[] paths = members.stream().mapToLong(Recording.Member::number).toArray();
    int[] columns = request.columns().stream().mapToInt(ensemble.seriesNames()::indexOf).toArray();
    Iterator<Recording.Member> recorded = members.iterator();
    Consumer<MemberResult> comparison = current -> compare(recorded.next(), current, columns);
    Replay.run(ensemble, request.inputs(), rows, paths, comparison);
    masked.values().stream().limit(MAX_MASKED_COLUMNS).map(MaskedChange::warning).forEach(warnings);
    int more = masked.size() - MAX_MASKED_COLUMNS;
    if (more > 0) {
      warnings.accept(Code.HIDDEN_DRIFT.of("likewise in {count} more of the columns", more));
    }
    return List.copyOf(drifts);
  }

  private Ensemble withMeasures(Ensemble plain) {
    Ensemble measured = plain;
    for (Map.Entry<String, String> measure : request.measures().entrySet()) {
      try {
        measured = measured.measure(measure.getKey(), measure.getValue());
      } catch (BadInputException e) {
        lostMeasures.put(measure.getKey(), e.message().toString().lines().findFirst().orElse(""));
      }
    }
    return measured;
  }

  /** Drops the atol of any state that the model has lost, which is a drift and not bad input. */
  private SolverSettings settingsFor(Model current) {
    Predicate<String> isKept = name -> !ModelNames.matching(name, current.states()).isEmpty();
    return SettingsText.settings(
        SettingsText.of(request.settings(), isKept), request.settings().rtol());
  }

  /** Compares one member, given the current index of each recorded column, or -1 if it is lost. */
  private void compare(Recording.Member member, MemberResult current, int[] columns) {
    long number = member.number();
    String status = current.outcome().status().label();
    if (!status.equals(member.status())) {
      addWithoutValues(
          number, "status", current.outcome().time(), "was " + member.status() + ", is " + status);
    }
    for (int column = 0; column < columns.length; column++) {
      int index = columns[column];
      if (index < 0) {
        addWithoutValues(
            number, request.columns().get(column), Double.NaN, "the model no longer has it");
      } else {
        compareSeries(member, column, time -> Recording.finiteOrNaN(current.value(time, index)));
      }
    }
    int recordedIndex = 0;
    int currentIndex = 0;
    for (String name : request.measures().keySet()) {
      double recorded = member.measures()[recordedIndex++];
      if (lostMeasures.containsKey(name)) {
        addWithoutValues(number, name, Double.NaN, "cannot be taken: " + lostMeasures.get(name));
      } else {
        double now = Recording.finiteOrNaN(current.measures()[currentIndex++]);
        compareMeasure(number, name, recorded, now);
      }
    }
  }

  private void compareMeasure(long member, String name, double recorded, double current) {
    double allowed = allowed(ColumnError.magnitude(recorded), request.settings().atol());
    double change = ColumnError.distance(recorded, current);
    if (change > allowed) {
      drifts.add(
          new Drift(
              member, name, Double.NaN, Double.NaN, recorded, current, allowed, note(change)));
    }
  }

  private void compareSeries(Recording.Member member, int column, IntToDoubleFunction current) {
    String name = request.columns().get(column);
    double[] recorded = new double[request.times().count()];
    Arrays.setAll(recorded, time -> member.values()[time * request.columns().size() + column]);
    double peak = ColumnError.magnitude(recorded.length, time -> recorded[time]);
    double atol = request.settings().atol(name);
    IntToDoubleFunction pointwise = time -> allowed(localMagnitude(recorded, time), atol);
    Optional<Drift> drift =
        worstDrift(
            member, name, recorded, current, isPointwise ? pointwise : time -> allowed(peak, atol));
    drift.ifPresent(drifts::add);
    if (drift.isEmpty() && !isPointwise) {
      IntToDoubleFunction warningThreshold =
          time ->
              pointwise.applyAsDouble(time) + MIN_MASKED_CHANGE * localMagnitude(recorded, time);
      worstDrift(member, name, recorded, current, warningThreshold)
          .map(change -> new MaskedChange(change, peak))
          .ifPresent(change -> masked.merge(name, change, (a, b) -> b.ratio() > a.ratio() ? b : a));
    }
  }

  /** Returns the change that is the largest multiple of its allowance, if any exceeds it. */
  private Optional<Drift> worstDrift(
      Recording.Member member,
      String name,
      double[] recorded,
      IntToDoubleFunction current,
      IntToDoubleFunction allowance) {
    int first = -1;
    int worst = -1;
    double worstRatio = 0;
    double worstChange = 0;
    for (int time = 0; time < recorded.length; time++) {
      double change = ColumnError.distance(recorded[time], current.applyAsDouble(time));
      double allowed = allowance.applyAsDouble(time);
      double ratio = change / allowed;
      if (change > allowed
          && (ratio > worstRatio || (ratio == worstRatio && change > worstChange))) {
        first = first < 0 ? time : first;
        worst = time;
        worstRatio = ratio;
        worstChange = change;
      }
    }
    if (first < 0) {
      return Optional.empty();
    }
    double since = request.times().get(first);
    double time = request.times().get(worst);
    double now = current.applyAsDouble(worst);
    double allowed = allowance.applyAsDouble(worst);
    return Optional.of(
        new Drift(
            member.number(), name, since, time, recorded[worst], now, allowed, note(worstChange)));
  }

  /**
   * Returns a value's magnitude, or its smaller neighbour's where the series passes through 0. The
   * solver does not keep the relative error small there.
   */
  private static double localMagnitude(double[] series, int time) {
    double size = ColumnError.magnitude(series[time]);
    boolean crosses =
        time > 0 && time + 1 < series.length && series[time - 1] * series[time + 1] < 0;
    return crosses
        ? Math.max(size, Math.min(Math.abs(series[time - 1]), Math.abs(series[time + 1])))
        : size;
  }

  private double allowed(double size, double atol) {
    return tolerance * (size + atol / request.settings().rtol());
  }

  private static String note(double change) {
    return Double.isInfinite(change) ? "only one of the two has a value" : "";
  }

  private void addWithoutValues(long member, String variable, double time, String note) {
    drifts.add(new Drift(member, variable, time, time, Double.NaN, Double.NaN, Double.NaN, note));
  }
}
