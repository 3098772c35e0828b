package lagwise.analysis.stability;

import static lagwise.analysis.stability.internal.equilibria.EquilibriumSearch.thoroughStarts;
import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;
import lagwise.analysis.Levels;
import lagwise.analysis.stability.internal.cycles.CycleSearch;
import lagwise.analysis.stability.internal.equations.DifferentiableEquations;
import lagwise.analysis.stability.internal.equations.NotPeriodicException;
import lagwise.analysis.stability.internal.equations.VectorField;
import lagwise.analysis.stability.internal.equilibria.EquilibriumSearch;
import lagwise.analysis.stability.internal.equilibria.EquilibriumSelector;
import lagwise.analysis.stability.internal.equilibria.EquilibriumSolver;
import lagwise.analysis.stability.internal.roots.CharacteristicRoots;
import lagwise.analysis.stability.internal.scans.BoundaryScan;
import lagwise.analysis.stability.internal.scans.ParameterScan;
import lagwise.analysis.stability.internal.scans.StabilityMapper;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.models.Model;
import lagwise.models.spi.Definition;
import lagwise.solver.BadInputException;
import lagwise.solver.ComputationException;
import lagwise.solver.SolverSettings;

/**
 * The equilibria and periodic orbits of a model with constant, distributed or state-dependent
 * delays, and their stability. Immutable and thread-safe.
 *
 * <pre>{@code
 * Stability stability = Stability.of(Model.builtIn("hutchinson")).near(Map.of("y", 1.0));
 * stability.roots(4).equilibrium().verdict(); // UNSTABLE
 * stability.critical("r", 1, 2).list().get(0).value(); // a Hopf point at pi / 2
 * }</pre>
 *
 * <p>{@link #roots}, {@link #critical} and {@link #map} concern one equilibrium. They throw a
 * {@link BadInputException} if there are several and none is chosen, and the first two a {@link
 * ComputationException} if it is not found.
 */
public final class Stability {
  private static final int MAX_ROOTS = 200;

  private final DifferentiableEquations equations;
  private final EquilibriumSelector selector;

  private Stability(Model model, OptionalDouble time) {
    this(new DifferentiableEquations(Definition.of(model), time), EquilibriumSelector.ONLY);
  }

  private Stability(DifferentiableEquations equations, EquilibriumSelector selector) {
    this.equations = equations;
    this.selector = selector;
  }

  /**
   * Prepares the analysis of a model as it stands at its start.
   *
   * @throws BadInputException if it has noise, Java code, a delayed derivative, a delay that varies
   *     with t, events on a condition, over 500 states, or equations that vary smoothly with t
   */
  public static Stability of(Model model) {
    return new Stability(model, OptionalDouble.empty());
  }

  /** Prepares the analysis of a model as it stands at a given time, after the events there. */
  public static Stability of(Model model, double time) {
    return new Stability(model, OptionalDouble.of(time));
  }

  /**
   * Prepares the analysis of a model whose equations repeat. Its roots are then Floquet exponents,
   * and {@link Root#multiplier} gives their multipliers.
   *
   * <pre>{@code
   * Stability.periodic(Model.parse("x' = -(1 + sin(t))*x(t - 1)"), "2*pi").roots(1);
   * }</pre>
   *
   * <p>Each analysis throws a {@link BadInputException} if the equations do not have that period,
   * or if the chosen state is not an equilibrium at all times.
   *
   * @param period an expression of the parameters
   * @throws BadInputException if the model has noise, Java code, a delayed derivative or a
   *     distributed delay
   */
  public static Stability periodic(Model model, String period) {
    return periodic(model, period, OptionalDouble.empty());
  }

  /** Prepares the analysis of a model that repeats from a given time on, after the events there. */
  public static Stability periodic(Model model, String period, double time) {
    return periodic(model, period, OptionalDouble.of(time));
  }

  private static Stability periodic(Model model, String period, OptionalDouble time) {
    return new Stability(
        DifferentiableEquations.periodic(Definition.of(model), time, period),
        EquilibriumSelector.ONLY);
  }

  /** Returns the period at the model's values, if the analysis is {@link #periodic}. */
  public OptionalDouble period() {
    return equations.isPeriodic()
        ? OptionalDouble.of(new VectorField(equations, Map.of()).period())
        : OptionalDouble.empty();
  }

  /** Returns notes on the time at which a time-dependent model is frozen; none for any other. */
  public List<String> notes() {
    return Diagnostic.texts(equations.snapshot.notes());
  }

  /**
   * Warns if the model keeps switching or varying after the time at which it is taken. Each result
   * carries this warning too.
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

  /** Chooses the equilibrium at which all infected states are zero. */
  public Stability diseaseFree() {
    equations.requireInfections();
    return new Stability(equations, EquilibriumSelector.DISEASE_FREE);
  }

  /** Chooses the equilibrium with infection. */
  public Stability endemic() {
    equations.requireInfections();
    return new Stability(equations, EquilibriumSelector.ENDEMIC);
  }

  /**
   * Chooses the equilibrium nearest to these values of some states, which also serve as a guess.
   *
   * @throws BadInputException if a name is not a state's, or a value is not finite
   */
  public Stability near(Map<String, Double> states) {
    Map<Integer, Double> target = new TreeMap<>();
    int parameters = equations.definition.system().parameters().size();
    for (var given : states.entrySet()) {
      for (String name : equations.definition.elements(given.getKey())) {
        int state = equations.definition.inputIndex(name) - parameters;
        boolean isValid = state >= 0 && Double.isFinite(given.getValue());
        require(isValid, "'{name}' must be a state with a finite value", name);
        target.put(state, given.getValue());
      }
    }
    return new Stability(equations, new EquilibriumSelector(EquilibriumSelector.Kind.NEAR, target));
  }

  /** Searches for all equilibria that keep the nonnegative states so. It may miss some. */
  public Equilibria equilibria() {
    EquilibriumSolver solver = solver();
    EquilibriumSearch search = new EquilibriumSearch(solver);
    List<double[]> hints =
        selector.kind() == EquilibriumSelector.Kind.NEAR
            ? selector.candidates(solver, List.of(), 0)
            : List.of();
    List<double[]> found = new ArrayList<>(search.run(hints, thoroughStarts(equations)));
    if (found.isEmpty()) {
      throw EquilibriumSelector.ONLY.notFound(equations, Message.EMPTY);
    }
    found.sort(Comparator.comparing(solver.field::hasInfection).thenComparing(Arrays::compare));
    Set<Diagnostic> warnings = new LinkedHashSet<>(search.warnings());
    if (solver.conserved.isEmpty()) {
      Optional<Message> advice = equations.runningTotalAdvice();
      advice.ifPresent(text -> warnings.add(new Diagnostic(Code.RUNNING_TOTAL, text)));
    }
    List<Equilibrium> list = new ArrayList<>();
    for (double[] state : found) {
      try {
        CharacteristicRoots roots = CharacteristicRoots.rightmost(solver, state, 1);
        list.add(roots.equilibrium());
        warnings.addAll(roots.warnings());
      } catch (ComputationException | NotPeriodicException e) {
        warnings.add(
            Code.EQUILIBRIUM_LEFT_OUT.of("an equilibrium is left out: {}", Message.from(e)));
      }
    }
    return new Equilibria(List.copyOf(list), equations.snapshot.withTimeWarnings(warnings));
  }

  /** Returns the chosen equilibrium and its rightmost {@code count} distinct roots, up to 200. */
  public Spectrum roots(int count) {
    String template = "the number of roots must be from 1 to {}, but is {count}";
    require(count >= 1 && count <= MAX_ROOTS, template, MAX_ROOTS, count);
    EquilibriumSolver solver = solver();
    double[] state =
        selector.find(solver).orElseThrow(() -> selector.notFound(equations, Message.EMPTY));
    return CharacteristicRoots.rightmost(solver, state, count).spectrum();
  }

  /**
   * Follows the chosen equilibrium along a parameter and finds where its stability changes. The
   * choice is made at the model's own value if that is inside the range, and else in the middle.
   */
  public Crossings critical(String parameter, double from, double to) {
    return scan(parameter, from, to).run();
  }

  /**
   * Runs {@link #critical} at each value of a second parameter. The threads do not change the
   * result.
   *
   * @throws BadInputException if the parameters are the same, or there are over 10,000 values
   * @throws ComputationException if the equilibrium is found at none of the values
   */
  public StabilityBoundary boundary(
      String parameter, double from, double to, String second, Levels values, int threads) {
    int checked = SolverSettings.defaults().withThreads(threads).threads();
    Stability first = new Stability(equations.with(second, values.get(0)), selector);
    return new BoundaryScan(first.scan(parameter, from, to), second).run(values, checked);
  }

  /**
   * Finds the periodic orbit that the model settles near from its initial values. It needs no
   * choice of equilibrium.
   *
   * @throws ComputationException if it settles near none
   */
  public Cycle cycle() {
    return new CycleSearch(equations, OptionalDouble.empty()).single();
  }

  /** Finds a periodic orbit as {@link #cycle()} does, after a simulation of length {@code span}. */
  public Cycle cycle(double span) {
    return new CycleSearch(equations, OptionalDouble.of(span)).single();
  }

  /**
   * Follows periodic orbits along a parameter, from the Hopf points of the chosen equilibrium, or
   * of all if none is chosen. Without a Hopf point, it starts from an orbit that the model settles
   * near.
   *
   * @throws ComputationException if no orbit is found
   */
  public Cycles cycles(String parameter, double from, double to) {
    return new CycleSearch(equations, OptionalDouble.empty()).branches(scan(parameter, from, to));
  }

  /** Follows periodic orbits along a parameter, with any simulation of length {@code span}. */
  public Cycles cycles(String parameter, double from, double to, double span) {
    return new CycleSearch(equations, OptionalDouble.of(span)).branches(scan(parameter, from, to));
  }

  /** Charts the chosen equilibrium's stability over two parameters, on all cores. */
  public StabilityMap map(String first, Levels firstValues, String second, Levels secondValues) {
    return map(
        first, firstValues, second, secondValues, Runtime.getRuntime().availableProcessors());
  }

  /** Charts the chosen equilibrium's stability. The threads do not change the result. */
  public StabilityMap map(
      String first, Levels firstValues, String second, Levels secondValues, int threads) {
    int firstInput = equations.definition.inputIndex(first);
    int secondInput = equations.definition.inputIndex(second);
    StabilityMapper mapper = new StabilityMapper(equations, selector, firstInput, secondInput);
    if (selector.kind() == EquilibriumSelector.Kind.ONLY) {
      // Refuses a model that needs a choice.
      var unused = selector.find(solver());
    }
    int checked = SolverSettings.defaults().withThreads(threads).threads();
    return mapper.map(firstValues, secondValues, checked);
  }

  private ParameterScan scan(String parameter, double from, double to) {
    String template = "the range of '{parameter}' must be finite and ascending";
    require(from < to && Double.isFinite(to - from), template, parameter);
    return new ParameterScan(
        equations, selector, equations.definition.inputIndex(parameter), from, to);
  }

  private EquilibriumSolver solver() {
    return EquilibriumSolver.of(equations, Map.of());
  }
}
