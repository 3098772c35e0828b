package lagwise.analysis.chaos;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.spi.Definition;
import lagwise.solver.Times;
import lagwise.solver.spi.run.Engine;
import lagwise.solver.spi.system.DelaySystem;
import lagwise.solver.spi.system.Event;
import lagwise.solver.spi.system.Observations;
import lagwise.solver.spi.system.Tangents;

/**
 * A model extended by its tangent (variational) equations, with timed events that orthonormalise
 * the tangent vectors. Hidden parameters accumulate their growth, so it runs as any other model.
 *
 * <p>Its outputs are each vector's logarithmic growth so far, and then the greatest logarithmic
 * change of any vector between two orthonormalisations since the transient.
 */
final class TangentModel {
  /** Orthonormalisations are spaced so that no log length changes by much more than this. */
  private static final double TARGET_LOG_CHANGE = 2;

  private static final double FIRST_INTERVAL_FRACTION = 1e-7;

  final Definition definition;

  /** The longest delay, in terms of the model's inputs and its start. */
  final Expr maxDelay;

  private final DelaySystem original;
  private final Engine engine;
  private final Tangents tangents;
  private final double[] units;

  /** The tangents' components whose unit is not 1, each times its unit. */
  private final Map<Expr, Expr> scaled = new HashMap<>();

  private final List<DelaySystem.Parameter> parameters;
  private final Map<String, Expr> outputs = new LinkedHashMap<>();

  /** Rewrites a model for a run whose output times are the ends of the blocks. */
  TangentModel(Definition model, int count, Times blocks) {
    original = model.system();
    units = TangentUnits.of(model);
    engine = new Engine(original, new Observations(List.of(), List.of()));
    maxDelay = Exprs.substitute(engine.maxDelay(), Map.of(Variable.END, Constant.ZERO));
    parameters = new ArrayList<>(original.parameters());
    List<Variable> lengths = new ArrayList<>();
    for (int vector = 0; vector < count; vector++) {
      lengths.add(parameter("length " + vector, Constant.ONE));
    }
    tangents = new Tangents(original.states().size(), List.copyOf(lengths));
    for (int i = 0; i < units.length; i++) {
      for (int vector = 0; vector < count && units[i] != 1; vector++) {
        Variable component = Variable.state(tangents.state(vector, i));
        scaled.put(component, component.times(units[i]));
      }
    }
    List<Event> events =
        new ArrayList<>(original.events().stream().map(this::withTangents).toList());
    events.addAll(orthonormalisations(blocks));
    DelaySystem system =
        new DelaySystem(
            List.copyOf(parameters), states(), events, original.maxDelay(), original.javaRhs());
    definition = model.rewritten(system, outputs);
  }

  String[] outputNames() {
    return outputs.keySet().toArray(String[]::new);
  }

  List<String> tangentNames() {
    List<DelaySystem.State> states = definition.system().states();
    return states.stream().skip(tangents.size()).map(DelaySystem.State::name).toList();
  }

  private Variable parameter(String name, Expr value) {
    parameters.add(new DelaySystem.Parameter(name, value));
    return Variable.parameter(parameters.size() - 1);
  }

  private DirectionalDerivative linearise(Expr expr) {
    return new DirectionalDerivative(
        Delays.pushDown(List.of(expr), engine::isChangedByEvents).get(0), tangents);
  }

  /** Returns one state's component of a tangent, with all components in their own units. */
  private Expr inUnits(DirectionalDerivative derivative, int vector, int state) {
    Expr value = derivative.along(vector);
    if (scaled.isEmpty()) {
      return value;
    }
    return Algebra.product(Expr.number(1 / units[state]), Exprs.substitute(value, scaled));
  }

  /**
   * Returns the states and their tangents. The tangents' histories are Chebyshev polynomials with
   * random weights, so that the vectors are independent even with one state, and lie in no
   * invariant subspace of a symmetric model.
   */
  private List<DelaySystem.State> states() {
    List<DirectionalDerivative> rhs = original.derivatives().stream().map(this::linearise).toList();
    List<DelaySystem.State> states = new ArrayList<>(original.states());
    Random random = new Random(1);
    Expr scale = Expr.number(2).dividedBy(maxDelay.max(Expr.number(1e-300)));
    Expr x = Variable.TIME.minus(Variable.START).times(scale).plus(1);
    Expr previous = x;
    Expr chebyshev = Constant.ONE;
    for (int vector = 0; vector < tangents.count(); vector++) {
      for (int i = 0; i < rhs.size(); i++) {
        Expr weight = Expr.number((0.5 + random.nextDouble()) * (random.nextBoolean() ? 1 : -1));
        String name = "tangent " + (vector + 1) + " of " + original.states().get(i).name();
        Expr history = weight.times(chebyshev);
        states.add(
            new DelaySystem.State(name, inUnits(rhs.get(i), vector, i), weight, history, false));
      }
      Expr next = vector == 0 ? x : x.times(2).times(chebyshev).minus(previous);
      previous = chebyshev;
      chebyshev = next;
    }
    return List.copyOf(states);
  }

  /** Adds the linearisation of each assignment to a state. */
  private Event withTangents(Event event) {
    List<Event.Assignment> all = new ArrayList<>(event.assignments());
    for (Event.Assignment assignment : event.assignments()) {
      if (DirectionalDerivative.isState(assignment.target())) {
        DirectionalDerivative value = linearise(assignment.value());
        for (int vector = 0; vector < tangents.count(); vector++) {
          Variable target = Variable.state(tangents.state(vector, assignment.target().index()));
          all.add(
              new Event.Assignment(target, inUnits(value, vector, assignment.target().index())));
        }
      }
    }
    return new Event(event.label(), event.trigger(), all, event.stops(), event.once());
  }

  /** Returns events that orthonormalise at the end of each block, and at adaptive times between. */
  private List<Event> orthonormalisations(Times blocks) {
    Expr shortest = Expr.number(FIRST_INTERVAL_FRACTION * (blocks.until() - blocks.from()));
    Variable interval = parameter("pause interval", shortest);
    Variable last = parameter("last pause", Expr.number(blocks.from()));
    // Only stored segments can be recombined, so wait until no delay reads the initial history.
    Variable next = parameter("next pause", Variable.START.plus(maxDelay.max(shortest)));
    List<Event.Assignment> updates = new ArrayList<>();
    Expr change = Constant.ZERO;
    for (Variable length : tangents.norms()) {
      String name = "growth " + outputs.size();
      Variable growth = parameter(name, Constant.ZERO);
      Expr step = Expr.apply(Op.LOG, length);
      updates.add(new Event.Assignment(growth, growth.plus(step)));
      outputs.put(name, growth);
      change = length.above(Constant.ZERO).select(step.abs().max(change), change);
    }
    Variable maxChange = parameter("greatest change", Constant.ZERO);
    outputs.put("greatest change", maxChange);
    Expr isAfterTransient = Variable.TIME.above(Expr.number(blocks.get(0)));
    updates.add(
        new Event.Assignment(maxChange, isAfterTransient.select(change.max(maxChange), maxChange)));
    Expr ideal = Variable.TIME.minus(last).times(TARGET_LOG_CHANGE).dividedBy(change);
    Expr longest = interval.times(2).min(Expr.number(blocks.get(1) - blocks.get(0)));
    Expr wait = ideal.min(longest).max(interval.times(0.125));
    updates.add(new Event.Assignment(interval, wait));
    updates.add(new Event.Assignment(last, Variable.TIME));
    Expr resolution = Variable.TIME.abs().max(Variable.START.abs()).times(1e-12);
    updates.add(new Event.Assignment(next, Variable.TIME.plus(wait.max(resolution))));
    return Stream.<Event.Trigger>of(
            new Event.Listed(Arrays.stream(blocks.toArray()).boxed().toList()),
            new Event.Timed(next, Optional.empty(), next))
        .map(trigger -> new Event("pause", trigger, updates, false, false, Optional.of(tangents)))
        .toList();
  }
}
