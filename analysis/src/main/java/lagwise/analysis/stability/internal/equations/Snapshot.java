package lagwise.analysis.stability.internal.equations;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Interpreter;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.TableOperator;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.spi.Definition;
import lagwise.models.spi.Inputs;
import lagwise.solver.BadInputException;
import lagwise.solver.spi.system.DelaySystem;
import lagwise.solver.spi.system.Event;
import lagwise.solver.spi.system.RowSchedule;
import lagwise.solver.spi.system.TimeResolution;
import org.jspecify.annotations.Nullable;

/**
 * Makes a time-dependent model autonomous by freezing it at one time. Its timed events up to then
 * are applied to the parameters, and t is replaced by a constant. Thread-safe.
 */
public final class Snapshot {
  private static final int MAX_FIRINGS = 10_000;

  /** An event that sets parameters, with evaluators for their new values and for its times. */
  private record ParameterEvent(
      Event event, List<Integer> targets, Optional<Interpreter> values, Interpreter timing) {}

  final Definition definition;
  final double time;
  final OptionalDouble givenTime;

  /** For a periodic model, the further input that replaces t instead of a constant. */
  final @Nullable Expr clock;

  private final List<ParameterEvent> parameterEvents = new ArrayList<>();

  /** The time defaults to the start. Equations that vary smoothly with t are then refused. */
  Snapshot(Definition definition, OptionalDouble given, boolean isPeriodic) {
    this.definition = definition;
    time = given.orElse(definition.defaultStart());
    givenTime = given;
    clock = isPeriodic ? Variable.parameter(definition.system().parameters().size()) : null;
    require(
        time >= definition.defaultStart() && Double.isFinite(time),
        "the time of the analysis must be finite and not before the model's start, t = {start}",
        definition.defaultStart());
    definition.system().events().forEach(this::addEvent);
  }

  /** Says at what time the model is taken, unless that makes no difference. */
  public List<Diagnostic> notes() {
    DelaySystem system = definition.system();
    List<Expr> rhs = system.derivatives();
    if (clock != null
        || (system.events().isEmpty() && !readsTime(rhs) && freezeSwitches(rhs).equals(rhs))) {
      return List.of();
    }
    Message advice =
        givenTime.isPresent()
            ? Message.EMPTY
            : Message.of("; choose another time with {}", Setting.FROZEN_TIME);
    String template = "the model changes with time, and is analysed as it stands at t = {time}{}";
    Diagnostic frozen = Code.TIME_DEPENDENT_MODEL.of(template, time, advice);
    boolean setsStates =
        system.events().stream()
            .flatMap(event -> event.assignments().stream())
            .anyMatch(assignment -> assignment.target().kind() == Variable.Kind.STATE);
    return setsStates
        ? List.of(frozen, Code.NOTE.of("what its events do to the states is left out"))
        : List.of(frozen);
  }

  /** Warns if the model keeps changing after the time, for any values of the varied inputs. */
  public List<Diagnostic> warnings(int... varied) {
    if (notes().isEmpty()) {
      return List.of();
    }
    String template =
        "{} keeps changing after t = {time}, so a result that is frozen there need not tell how"
            + " the model behaves; if it repeats, give its {}, or else simulate it with {} or {}";
    Optional<Message> forcing = new PersistentForcing(this, definition.system(), varied).find();
    return forcing.stream()
        .map(
            what ->
                Code.FROZEN_VERDICT.of(
                    template, what, time, Setting.PERIOD, Setting.ORBITS, Setting.LYAPUNOV))
        .toList();
  }

  /** Returns those warnings and then a result's own, as a view of their texts. */
  public List<String> withTimeWarnings(Collection<Diagnostic> others, int... varied) {
    return Diagnostic.texts(Stream.concat(warnings(varied).stream(), others.stream()).toList());
  }

  /** Returns the start, and the values that the model's own inputs have at the time. */
  Map<Expr, Expr> knownValues() {
    double[] values = inputs(Map.of(), definition.inputValues());
    Map<Expr, Expr> known = constants(Inputs.variables(definition.system()), values);
    known.put(Variable.START, Expr.number(definition.defaultStart()));
    return known;
  }

  static Map<Expr, Expr> constants(List<Expr> variables, double[] values) {
    Map<Expr, Expr> constants = new HashMap<>();
    Arrays.stream(values)
        .forEach(x -> constants.put(variables.get(constants.size()), Expr.number(x)));
    return constants;
  }

  /** Counts, up to two, how often each event still fires after the time at the model's values. */
  int[] remainingFirings(List<Event> events) {
    double[] arguments = arguments(inputs(Map.of(), definition.inputValues()), time);
    return events.stream().mapToInt(event -> remainingFirings(compile(event), arguments)).toArray();
  }

  /** Returns an event that changes something after the time, at these values of the inputs. */
  Optional<Event> laterEvent(double[] inputs) {
    return definition.system().events().stream()
        .filter(event -> !event.assignments().isEmpty())
        .filter(event -> remainingFirings(compile(event), arguments(inputs, time)) > 0)
        .findFirst();
  }

  private int remainingFirings(ParameterEvent compiled, double[] arguments) {
    double next = time;
    for (int count = 0; count < 2; count++) {
      next = nextTime(compiled, arguments, next + 2 * resolution(next) + Math.ulp(1.0));
      if (Double.isInfinite(next)) {
        return count;
      }
    }
    return 2;
  }

  /** Returns whether an expression is refused, since it changes smoothly and no time is stated. */
  boolean needsGivenTime(Expr expr) {
    if (givenTime.isPresent() || clock != null || !readsTime(List.of(expr))) {
      return false;
    }
    List<Expr> atModelValues = Exprs.substitute(freezeSwitches(List.of(expr)), knownValues());
    return readsTime(Exprs.rewrite(atModelValues, Snapshot::simplified));
  }

  /** Replaces t by the frozen time, except in the time arguments of delayed states. */
  List<Expr> freezeTime(List<Expr> exprs) {
    List<Expr> switched = clock == null ? freezeSwitches(exprs) : exprs;
    return Exprs.valuesOf(Exprs.fold(switched, this::freezeNode), switched);
  }

  private Expr freezeNode(Expr node, List<Expr> operands) {
    if (node.is(Op.PAST)) {
      return Expr.apply(Op.PAST, operands.get(0), node.arguments().get(1));
    }
    if (node.equals(Variable.TIME)) {
      return clock == null ? Expr.number(time) : clock;
    }
    return Exprs.withArguments(node, operands);
  }

  /** Returns the inputs after all events up to the time, from the overrides and start values. */
  double[] inputs(Map<Integer, Double> overrides, double[] atStart) {
    if (parameterEvents.isEmpty()) {
      return atStart;
    }
    double start = definition.defaultStart();
    Map<Integer, Double> given = new HashMap<>(overrides);
    for (int input = definition.system().parameters().size(); input < atStart.length; input++) {
      given.put(input, atStart[input]);
    }
    double[] values = atStart;
    double[] lastFired = new double[parameterEvents.size()];
    Arrays.fill(lastFired, Double.NEGATIVE_INFINITY);
    double now = start;
    for (int firings = 0; firings <= MAX_FIRINGS; firings++) {
      int first = -1;
      double soonest = Double.POSITIVE_INFINITY;
      for (int i = 0; i < parameterEvents.size(); i++) {
        double earliest = Math.max(now - resolution(now), lastFired[i] + 2 * resolution(now));
        double next = nextTime(parameterEvents.get(i), arguments(values, now), earliest);
        if (next + resolution(next) < soonest) {
          first = i;
          soonest = next;
        }
      }
      if (soonest > time + resolution(time)) {
        return values;
      }
      now = soonest;
      lastFired[first] = parameterEvents.get(first).event().once() ? Double.POSITIVE_INFINITY : now;
      fire(parameterEvents.get(first), arguments(values, now), given);
      values = definition.inputValues(given, start);
    }
    throw unsupported(
        "its events set parameters more than 10,000 times by then; take an earlier time");
  }

  BadInputException unsupported(String template, Object... arguments) {
    Message reason = Message.of(template, arguments);
    return new BadInputException(
        Message.of("{model} cannot be analysed because {}", definition.name(), reason));
  }

  private void addEvent(Event event) {
    if (event.trigger() instanceof Event.Crossing && !event.assignments().isEmpty()) {
      throw unsupported(
          "it has events that wait for a condition, such as '{event}'; give them a time with 'at',"
              + " or analyse a copy without them",
          event.label());
    }
    if (event.assignments().stream().anyMatch(Snapshot::setsParameter)) {
      parameterEvents.add(compile(event));
    }
  }

  private ParameterEvent compile(Event event) {
    if (event.trigger() instanceof RowSchedule) {
      throw unsupported(
          "the rows or times of '{event}' depend on parameters; analyse a copy without that event",
          event.label());
    }
    List<Event.Assignment> settings =
        event.assignments().stream().filter(Snapshot::setsParameter).toList();
    List<Expr> arguments = Inputs.variables(definition.system());
    arguments.addAll(List.of(Variable.START, Variable.TIME));
    List<Expr> values = settings.stream().map(Event.Assignment::value).toList();
    return new ParameterEvent(
        event,
        settings.stream().map(assignment -> assignment.target().index()).toList(),
        values.stream().anyMatch(value -> Exprs.contains(value, Snapshot::dependsOnSolution))
            ? Optional.empty()
            : Optional.of(new Interpreter(arguments, values)),
        new Interpreter(arguments, timing(event)));
  }

  /** Returns a timed event's first time, period and last time. */
  static List<Expr> timing(Event event) {
    if (!(event.trigger() instanceof Event.Timed timed)) {
      return List.of();
    }
    // A run's end is unknown here, and an event that repeats until then never stops.
    Expr period = timed.period().orElse(Expr.number(Double.MAX_VALUE));
    Expr last = timed.period().isPresent() ? timed.last() : timed.first();
    Map<Expr, Expr> endless = Map.of(Variable.END, Expr.number(Double.POSITIVE_INFINITY));
    return Exprs.substitute(List.of(timed.first(), period, last), endless);
  }

  private double nextTime(ParameterEvent compiled, double[] arguments, double earliest) {
    if (compiled.event().trigger() instanceof Event.Listed listed) {
      return listed.next(earliest);
    }
    double[] timing = compiled.timing().evaluate(arguments);
    double first = timing[0];
    double period = timing[1];
    double last = timing[2];
    if (Double.isNaN(first) || Double.isNaN(last) || !(period > 0)) {
      throw unsupported(
          "'{event}' has no valid time; check its parameters", compiled.event().label());
    }
    return Event.Timed.next(first, period, last, earliest, definition.defaultStart());
  }

  private void fire(ParameterEvent compiled, double[] arguments, Map<Integer, Double> given) {
    if (compiled.values().isEmpty()) {
      throw unsupported(
          "'{event}' sets a parameter from the states or the past; take a time before that event",
          compiled.event().label());
    }
    double[] values = compiled.values().get().evaluate(arguments);
    for (int i = 0; i < values.length; i++) {
      given.put(compiled.targets().get(i), values[i]);
    }
  }

  private double[] arguments(double[] inputs, double now) {
    return Numerics.appended(inputs, definition.defaultStart(), now);
  }

  private double resolution(double t) {
    return Double.isFinite(t) ? TimeResolution.at(t, definition.defaultStart()) : 0;
  }

  /** Drops a branch that is never taken, and a term that a zero removes. */
  static Expr simplified(Expr node) {
    List<Expr> parts = node.arguments();
    if (!(node instanceof Apply apply && apply.operator() instanceof Op op)) {
      return node;
    }
    return switch (op) {
      case IF ->
          parts.get(0) instanceof Constant condition
              ? parts.get(condition.value() != 0 ? 1 : 2)
              : parts.get(1).equals(parts.get(2)) ? parts.get(1) : node;
      case AND -> parts.stream().anyMatch(Algebra::isZero) ? Constant.ZERO : node;
      case OR -> parts.contains(Constant.ONE) ? Constant.ONE : node;
      case ADD -> Algebra.sum(parts.get(0), parts.get(1));
      case SUBTRACT -> Algebra.difference(parts.get(0), parts.get(1));
      case MULTIPLY -> Algebra.product(parts.get(0), parts.get(1));
      case DIVIDE -> Algebra.quotient(parts.get(0), parts.get(1));
      default -> node;
    };
  }

  /** Replaces t by the frozen time in switches. */
  private List<Expr> freezeSwitches(List<Expr> exprs) {
    Map<Expr, Expr> frozen = Map.of(Variable.TIME, Expr.number(time));
    return Exprs.rewrite(exprs, node -> isSwitch(node) ? Exprs.substitute(node, frozen) : node);
  }

  /** Returns whether a node is a step function that does not depend on the solution. */
  static boolean isSwitch(Expr node) {
    boolean isStepFunction =
        (node instanceof Apply apply && apply.operator() instanceof TableOperator table)
            ? table.isSearch()
            : Stream.of(Op.LESS, Op.LESS_OR_EQUAL, Op.EQUAL, Op.SIGN, Op.FLOOR).anyMatch(node::is);
    return isStepFunction && !Exprs.contains(node, Snapshot::dependsOnSolution);
  }

  /** Returns whether t occurs outside the time arguments of delayed states. */
  private static boolean readsTime(List<Expr> exprs) {
    return Exprs.valuesOf(Exprs.fold(exprs, Snapshot::nodeReadsTime), exprs).contains(true);
  }

  private static boolean nodeReadsTime(Expr node, List<Boolean> operands) {
    boolean isTime = node.equals(Variable.TIME);
    return node.is(Op.PAST) ? operands.get(0) : isTime || operands.contains(true);
  }

  private static boolean dependsOnSolution(Expr node) {
    return Delays.isTimeVarying(node) && !node.equals(Variable.TIME);
  }

  private static boolean setsParameter(Event.Assignment assignment) {
    return assignment.target().kind() == Variable.Kind.PARAMETER;
  }
}
