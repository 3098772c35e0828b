package lagwise.analysis.stability;

import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import lagwise.analysis.Levels;
import lagwise.analysis.stability.internal.equations.DifferentiableEquations;
import lagwise.analysis.stability.internal.equations.NextGenerationMatrix;
import lagwise.analysis.stability.internal.equations.NotPeriodicException;
import lagwise.analysis.stability.internal.equilibria.EquilibriumSearch;
import lagwise.analysis.stability.internal.equilibria.EquilibriumSelector;
import lagwise.analysis.stability.internal.equilibria.EquilibriumSolver;
import lagwise.analysis.stability.internal.floquet.SeasonalReproduction;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.models.Model;
import lagwise.models.spi.Definition;
import lagwise.solver.BadInputException;
import lagwise.solver.ComputationException;

/**
 * The basic reproduction number R0: the spectral radius of the next-generation matrix at the
 * disease-free equilibrium (van den Driessche and Watmough 2002). Immutable and thread-safe.
 *
 * <pre>{@code
 * Reproduction r0 = Reproduction.of(Model.builtIn("seiqrd"));
 * r0.value(Map.of("beta", 0.5)); // 0.882
 * }</pre>
 *
 * <p>Where R0 is not defined, its methods throw a {@link ComputationException}.
 */
public final class Reproduction {
  private static final double LOG_STEP = 2e-4;

  private final DifferentiableEquations equations;

  private Reproduction(DifferentiableEquations equations) {
    this.equations = equations;
    equations.requireInfections();
  }

  /**
   * Prepares R0 for a model as it stands at its start.
   *
   * @throws BadInputException if it does not mark its infected states and new infections, or {@link
   *     Stability#of(Model)} would refuse it
   */
  public static Reproduction of(Model model) {
    return new Reproduction(
        new DifferentiableEquations(Definition.of(model), OptionalDouble.empty()));
  }

  /** Prepares R0 for a model as it stands at a given time, after the events there. */
  public static Reproduction of(Model model, double time) {
    return new Reproduction(
        new DifferentiableEquations(Definition.of(model), OptionalDouble.of(time)));
  }

  /**
   * Prepares the seasonal R0 of Bacaër and Guernaoui (2006), for a model whose equations repeat.
   *
   * @param period an expression of the parameters, such as {@code "365"}
   * @throws BadInputException if it marks no infections, or as {@link Stability#periodic} does
   */
  public static Reproduction periodic(Model model, String period) {
    return new Reproduction(
        DifferentiableEquations.periodic(Definition.of(model), OptionalDouble.empty(), period));
  }

  /** Prepares the seasonal R0 of a model that repeats from a given time on. */
  public static Reproduction periodic(Model model, String period, double time) {
    return new Reproduction(
        DifferentiableEquations.periodic(Definition.of(model), OptionalDouble.of(time), period));
  }

  /** Returns notes on the time at which a time-dependent model is frozen; none for any other. */
  public List<String> notes() {
    return Diagnostic.texts(equations.snapshot.notes());
  }

  /**
   * Warns if the model keeps switching or varying after the time at which it is taken. R0 then does
   * not say whether an infection can invade.
   *
   * @param varied parameters that may take other values than the model's
   */
  public List<String> timeWarnings(String... varied) {
    return Diagnostic.texts(timeDiagnostics(varied));
  }

  /** Returns {@link #timeWarnings} with their codes and values. */
  public List<Diagnostic> timeDiagnostics(String... varied) {
    return equations.snapshot.warnings(
        Arrays.stream(varied).mapToInt(equations.definition::inputIndex).toArray());
  }

  /** Returns R0 at the model's values. */
  public double value() {
    return at(Map.of());
  }

  /** Returns R0 with these parameters set. Parameters that depend on them are recomputed. */
  public double value(Map<String, Double> parameters) {
    Map<Integer, Double> overrides = new HashMap<>();
    parameters.forEach(
        (name, value) -> overrides.put(equations.definition.inputIndex(name), value));
    return at(overrides);
  }

  /** Returns R0 at each of these values of a parameter. */
  public double[] sweep(String parameter, Levels values) {
    return Numerics.vector(
        Math.toIntExact(values.count()), i -> value(Map.of(parameter, values.get(i))));
  }

  /**
   * Returns R0 at every combination of some parameters' values.
   *
   * @throws ComputationException if no point has an R0
   */
  public ReproductionGrid sweep(List<String> parameters, List<Levels> values) {
    return new ReproductionGrid(this, parameters, values);
  }

  /**
   * Returns the normalised sensitivity index (p / R0) dR0/dp of every parameter, in the model's
   * order. It is NaN where R0 has no derivative.
   */
  public Map<String, Double> indices() {
    double base = value();
    if (base == 0) {
      throw new ComputationException("R0 is 0, so it has no normalised sensitivity indices");
    }
    double[] values = equations.definition.inputValues();
    Map<String, Double> indices = new LinkedHashMap<>();
    for (int input = 0; input < values.length - equations.size; input++) {
      double near = difference(input, values[input], LOG_STEP);
      double far = difference(input, values[input], 2 * LOG_STEP);
      if (Math.abs(near - far) > 1e-5 * (base + Math.abs(near))) {
        near = Double.NaN;
      }
      indices.put(equations.definition.inputName(input), (4 * near - far) / 3 / base);
    }
    return Collections.unmodifiableMap(indices);
  }

  /** Returns p dR0/dp by a central difference, for Richardson extrapolation. */
  private double difference(int input, double value, double step) {
    try {
      return (at(Map.of(input, value * (1 + step))) - at(Map.of(input, value * (1 - step))))
          / (2 * step);
    } catch (NotPeriodicException e) {
      // The parameter changes the equations' period, but not the one that was given.
      return Double.NaN;
    }
  }

  private double at(Map<Integer, Double> overrides) {
    EquilibriumSolver solver = EquilibriumSolver.of(equations, overrides);
    double[] diseaseFree =
        EquilibriumSearch.diseaseFree(solver)
            .orElseThrow(() -> EquilibriumSelector.DISEASE_FREE.notFound(equations, Message.EMPTY));
    if (solver.conserved.stream().anyMatch(quantity -> quantity.involvesOnly(equations.infected))) {
      throw new ComputationException(
          Message.of(
              "the infected leave only as a delayed copy of their arrival, so the next-generation"
                  + " matrix does not apply. If that is a latent stage, leave it out of 'infected'"
                  + " and mark the delayed arrival, as in 'infections I = infection(t - tau)'; or"
                  + " else find the threshold with {}",
              Setting.CRITICAL_DISEASE_FREE));
    }
    NextGenerationMatrix mean = new NextGenerationMatrix(solver.field, diseaseFree);
    return equations.isPeriodic()
        ? new SeasonalReproduction(solver.field.linearisedAt(diseaseFree))
            .near(mean::reproductionNumber)
        : mean.reproductionNumber();
  }
}
