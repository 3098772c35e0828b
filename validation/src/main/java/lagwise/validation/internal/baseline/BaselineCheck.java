package lagwise.validation.internal.baseline;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import lagwise.analysis.internal.ensemble.MemberRunner;
import lagwise.analysis.internal.ensemble.Members;
import lagwise.analysis.internal.ensemble.ReproductionMeasures;
import lagwise.analysis.internal.ensemble.RunListeners;
import lagwise.kernel.spi.expr.Expr;
import lagwise.models.Model;
import lagwise.models.spi.ColumnNames;
import lagwise.models.spi.Definition;
import lagwise.solver.BadInputException;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.spi.run.Batch;
import lagwise.solver.spi.run.Reducer;
import lagwise.validation.Drift;
import lagwise.validation.internal.SettingsText;

/** Solves a baseline's members again and compares. */
public final class BaselineCheck {
  private final Recording baseline;
  private final Recording.Request request;
  private final Model model;
  private final double tolerance;
  private final boolean isPointwise;
  private final MaskedChanges masked = new MaskedChanges();
  private final List<Drift> drifts = new ArrayList<>();
  private final Map<String, Integer> columnsNow = new HashMap<>();
  private final Map<String, Integer> measuresNow = new HashMap<>();
  private final Map<String, String> lostMeasures = new HashMap<>();

  public BaselineCheck(Recording baseline, Model model, double tolerance, boolean isPointwise) {
    this.isPointwise = isPointwise;
    this.baseline = baseline;
    this.request = baseline.request();
    this.model = model;
    this.tolerance = tolerance;
  }

  public List<Drift> run(Consumer<String> warnings) {
    Definition definition = Definition.of(SettingsText.with(model, request.set()));
    Map<String, Expr> series = request.columns().isEmpty() ? Map.of() : definition.columns();
    series.keySet().forEach(name -> columnsNow.put(name, columnsNow.size()));
    double[][] rows =
        baseline.entries().stream().map(Recording.Entry::inputs).toArray(double[][]::new);
    // A baseline has no groups, so a member's number is that of its noise's path.
    long[] paths = baseline.entries().stream().mapToLong(Recording.Entry::number).toArray();
    new MemberRunner(
            definition,
            request.inputs(),
            series,
            measures(definition),
            settingsFor(model),
            request.times(),
            false)
        .run(
            new Members(0, rows.length, () -> Members.along(paths, rows)),
            List.of(
                Reducer.inOrder(
                    batch ->
                        IntStream.range(0, batch.size())
                            .forEach(member -> compare(batch, member)))),
            RunListeners.NONE);
    masked.warnings().forEach(warnings);
    return List.copyOf(drifts);
  }

  /** Returns the measures that the model still allows. The loss of another is a drift. */
  private Map<String, Expr> measures(Definition definition) {
    Map<String, Expr> measures = new LinkedHashMap<>();
    for (Map.Entry<String, String> measure : request.measures().entrySet()) {
      String name = measure.getKey();
      try {
        measures.put(name, ReproductionMeasures.parse(definition, measure.getValue()));
        measuresNow.put(name, measuresNow.size());
      } catch (BadInputException e) {
        lostMeasures.put(name, String.valueOf(e.getMessage()).lines().findFirst().orElse(""));
      }
    }
    return measures;
  }

  /** A state that is gone is reported as such, so its tolerance must not be refused first. */
  private SolverSettings settingsFor(Model current) {
    return SettingsText.settings(
        SettingsText.of(
            request.settings(), name -> !ColumnNames.matching(name, current.states()).isEmpty()),
        request.settings().rtol());
  }

  private void compare(Batch batch, int member) {
    Recording.Entry entry = baseline.entries().get((int) batch.first() + member);
    String status = batch.status(member).label();
    if (!status.equals(entry.status())) {
      drifts.add(
          remark(
              entry, "status", batch.endTime(member), "was " + entry.status() + ", is " + status));
    }
    for (int column = 0; column < request.columns().size(); column++) {
      String name = request.columns().get(column);
      int now = columnsNow.getOrDefault(name, -1);
      if (now < 0) {
        drifts.add(remark(entry, name, Double.NaN, "the model no longer has it"));
      } else {
        compare(entry, column, time -> Recording.finiteOrNaN(batch.value(member, time, now)));
      }
    }
    int place = 0;
    for (String name : request.measures().keySet()) {
      double recorded = entry.measures()[place++];
      Integer now = measuresNow.get(name);
      if (now == null) {
        drifts.add(remark(entry, name, Double.NaN, "cannot be taken: " + lostMeasures.get(name)));
      } else {
        compare(entry, name, recorded, Recording.finiteOrNaN(batch.measure(member, now)));
      }
    }
  }

  private void compare(Recording.Entry entry, String measure, double recorded, double current) {
    double size = Double.isNaN(recorded) ? 0 : Math.abs(recorded);
    double allowed = allowed(size, request.settings().atol());
    double change = change(recorded, current);
    if (change > allowed) {
      double never = Double.NaN;
      drifts.add(
          new Drift(
              entry.number(), measure, never, never, recorded, current, allowed, note(change)));
    }
  }

  private void compare(Recording.Entry entry, int column, IntToDoubleFunction current) {
    String name = request.columns().get(column);
    double[] recorded = new double[request.times().count()];
    Arrays.setAll(recorded, time -> entry.values()[time * request.columns().size() + column]);
    double peak = Arrays.stream(recorded).filter(Double::isFinite).map(Math::abs).max().orElse(0);
    double atol = request.settings().atol(name);
    IntToDoubleFunction ofValue = time -> allowed(localSize(recorded, time), atol);
    Optional<Drift> drift =
        drift(entry, name, recorded, current, isPointwise ? ofValue : time -> allowed(peak, atol));
    drift.ifPresent(drifts::add);
    if (drift.isEmpty() && !isPointwise) {
      IntToDoubleFunction unremarkable =
          time -> ofValue.applyAsDouble(time) + MaskedChanges.SHARE * localSize(recorded, time);
      drift(entry, name, recorded, current, unremarkable)
          .ifPresent(change -> masked.add(change, peak));
    }
  }

  /** Returns the change that is the largest multiple of its allowance, if any exceeds it. */
  private Optional<Drift> drift(
      Recording.Entry entry,
      String name,
      double[] recorded,
      IntToDoubleFunction current,
      IntToDoubleFunction allowance) {
    int first = -1;
    int worst = -1;
    double worstRatio = 0;
    double worstChange = 0;
    for (int time = 0; time < recorded.length; time++) {
      double change = change(recorded[time], current.applyAsDouble(time));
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
    Times times = request.times();
    return first < 0
        ? Optional.empty()
        : Optional.of(
            new Drift(
                entry.number(),
                name,
                times.get(first),
                times.get(worst),
                recorded[worst],
                current.applyAsDouble(worst),
                allowance.applyAsDouble(worst),
                note(worstChange)));
  }

  /**
   * Returns a value's size, or its smaller neighbour's where the series passes through 0. The
   * solver does not keep the relative error small there.
   */
  private static double localSize(double[] series, int time) {
    double size = Double.isNaN(series[time]) ? 0 : Math.abs(series[time]);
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

  private static double change(double before, double after) {
    if (Double.isNaN(before) || Double.isNaN(after)) {
      return Double.isNaN(before) == Double.isNaN(after) ? 0 : Double.POSITIVE_INFINITY;
    }
    return Math.abs(after - before);
  }

  private static Drift remark(Recording.Entry entry, String variable, double time, String note) {
    return new Drift(
        entry.number(), variable, time, time, Double.NaN, Double.NaN, Double.NaN, note);
  }
}
