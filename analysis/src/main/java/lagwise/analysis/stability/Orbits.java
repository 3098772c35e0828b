package lagwise.analysis.stability;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import lagwise.analysis.Ensemble;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.Levels;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.analysis.stability.internal.scans.Extrema;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;

/**
 * A bifurcation diagram by simulation: the long-run extrema of a quantity against a parameter. It
 * takes any model without noise, also those that {@link Stability} refuses.
 *
 * <pre>{@code
 * Model model = Model.builtIn("hutchinson");
 * Times span = Times.span(0, 400);
 * Orbits orbits =
 *     Orbits.of(model, "r", Levels.of(1, 2), "y", span, 300, SolverSettings.defaults());
 * orbits.list().get(1).maxima(); // [2.9018]
 * }</pre>
 *
 * @param list one for each value of the parameter, in order
 */
public record Orbits(List<Orbit> list, List<String> warnings) {
  private static final int SAMPLES = 8000;
  private static final long MAX_VALUES = 100_000;

  /**
   * The long-run extrema at one value of the parameter. A run without local extrema has its last
   * value as its only maximum and minimum, and one that failed has neither.
   *
   * @param maxima the distinct local maxima, ascending
   * @param minima the distinct local minima, ascending
   */
  public record Orbit(double parameter, Status status, List<Double> maxima, List<Double> minima) {}

  /** Returns the warnings with their codes and values. */
  public List<Diagnostic> diagnostics() {
    return Diagnostic.behind(warnings);
  }

  /**
   * Simulates from the model's initial values at each value of a parameter.
   *
   * @param quantity a state, or any expression of the model's names
   * @param span the span of each run; its output times are not used
   * @param settled the end of the transient, from which extrema count
   * @throws BadInputException if the model has noise, a name is unknown, {@code settled} is outside
   *     the span, or there are over 100,000 values
   */
  public static Orbits of(
      Model model,
      String parameter,
      Levels values,
      String quantity,
      Times span,
      double settled,
      SolverSettings settings) {
    require(
        !model.hasNoise(),
        "a path with noise turns at nearly every step, so its extrema show nothing; draw a copy"
            + " without the noise, or measure min and max in an ensemble");
    boolean isInside = settled >= span.from() && settled < span.until();
    require(isInside, "the transient must end inside the span, but ends at {time:7}", settled);
    require(
        values.count() <= MAX_VALUES,
        "a diagram may have 100,000 values at most; use a coarser grid");
    double length = span.until() - settled;
    double[] times =
        Numerics.vector(SAMPLES + 1, i -> Math.min(span.until(), settled + length * i / SAMPLES));
    Ensemble ensemble =
        Ensemble.of(model.withOutput(quantity, quantity))
            .vary(parameter, values)
            .times(Times.at(span.from(), span.until(), times))
            .settings(settings);
    int column = ensemble.seriesNames().indexOf(quantity);
    List<Orbit> orbits = new ArrayList<>();
    List<Double> unsettled = new ArrayList<>();
    List<Double> undersampled = new ArrayList<>();
    EnsembleReport report =
        ensemble.forEach(
            member -> {
              double value = member.input(0);
              if (member.reached() < times.length) {
                orbits.add(new Orbit(value, member.status(), List.of(), List.of()));
                return;
              }
              double[] curve = Numerics.vector(times.length, i -> member.value(i, column));
              Extrema extrema = new Extrema(curve, settings);
              orbits.add(
                  new Orbit(value, member.status(), extrema.distinct(1), extrema.distinct(-1)));
              if (extrema.isDrifting()) {
                unsettled.add(value);
              }
              if (extrema.isUndersampled()) {
                undersampled.add(value);
              }
            });
    List<Diagnostic> warnings = new ArrayList<>(report.diagnostics());
    if (!unsettled.isEmpty()) {
      String template = "{}, may not have settled; lengthen the span";
      warnings.add(Code.NOT_SETTLED.of(template, runs(parameter, unsettled)));
    }
    if (!undersampled.isEmpty()) {
      String template = "{}, turn too fast for their extrema to be sharp; end the transient later";
      warnings.add(Code.UNDERSAMPLED_EXTREMA.of(template, runs(parameter, undersampled)));
    }
    return new Orbits(List.copyOf(orbits), Diagnostic.texts(warnings));
  }

  private static Message runs(String parameter, List<Double> values) {
    String template = "{count} of the runs, between {parameter} = {from:7} and {to:7}";
    return Message.of(
        template, values.size(), parameter, Collections.min(values), Collections.max(values));
  }
}
