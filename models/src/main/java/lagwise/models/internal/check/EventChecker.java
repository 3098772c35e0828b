package lagwise.models.internal.check;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.text.Suggestions;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.InputTables;
import lagwise.models.internal.arrays.ElementBinding;
import lagwise.models.internal.arrays.IndexVariable;
import lagwise.models.internal.arrays.Overrides;
import lagwise.models.internal.arrays.Timetable;
import lagwise.models.internal.syntax.Limits;
import lagwise.models.internal.syntax.Node;
import lagwise.models.internal.syntax.Statement;
import lagwise.models.internal.syntax.Statement.Binding;
import lagwise.models.internal.syntax.Statement.EventDeclaration;
import lagwise.models.internal.syntax.Token;
import lagwise.solver.BadInputException;
import lagwise.solver.spi.system.Event;
import lagwise.solver.spi.system.RowSchedule;

/** Checks an event statement, which gives an event for each time and each value of its indices. */
final class EventChecker {
  /**
   * A tiny offset in the event function, which distinguishes {@code n > 3} from {@code n >= 3}
   * while n stays at 3. It is zero at the start, so that starting on the threshold counts as no
   * crossing.
   */
  private static final Expr TIE_BREAK = Variable.TIME.minus(Variable.START).times(1e-200);

  private final CheckContext context;
  private final SymbolTable names;
  private final InputTables files;
  private final Resolver resolver;
  private final EventDeclaration statement;
  private final List<Event> events = new ArrayList<>();

  EventChecker(
      CheckContext context, SymbolTable names, InputTables files, EventDeclaration statement) {
    this.context = context;
    this.names = names;
    this.files = files;
    this.resolver = new Resolver(context, names);
    this.statement = statement;
  }

  List<Event> check() {
    ScheduleTable table =
        statement.trigger() instanceof Statement.FileRows rows
            ? new ScheduleTable(context, names, files, rows, statement.assignments())
            : null;
    List<IndexVariable> indices = resolver.indexing.freeIndices(statement.trigger().expressions());
    checkCount(Sparsity.count(indices));
    indices.forEach(index -> context.indexValues.set(index, 0));
    do {
      String values = context.indexValues.describe(indices);
      String label = statement.label() + (values.isEmpty() ? "" : " (" + values + ")");
      if (table != null && statement.trigger() instanceof Statement.FileRows rows) {
        new ScheduleChecker(context, names, resolver, table, rows)
            .forEachTrigger(trigger -> add(label, trigger));
      } else {
        triggers(statement.trigger()).forEach(trigger -> add(label, trigger));
      }
    } while (resolver.indexing.advance(indices));
    context.indexValues.clear();
    return events;
  }

  private void checkCount(double count) {
    context.failIf(
        count > Limits.EVENTS_OF_A_STATEMENT,
        statement.keyword(),
        "one statement may give at most 5,000 events: one for each value of the indices before its colon, or for each row at one time");
  }

  private void add(String label, Event.Trigger trigger) {
    checkCount(events.size() + 1);
    Map<String, List<Binding>> byTarget = new LinkedHashMap<>();
    for (Binding change : statement.assignments()) {
      checkTarget(change.name());
      byTarget.computeIfAbsent(change.name().text(), name -> new ArrayList<>()).add(change);
    }
    List<Event.Assignment> assignments = new ArrayList<>();
    byTarget.forEach((name, changes) -> assign(name, changes, assignments));
    boolean once = statement.keyword().is("once");
    events.add(new Event(label, trigger, List.copyOf(assignments), statement.stops(), once));
  }

  private void assign(String name, List<Binding> changes, List<Event.Assignment> assignments) {
    String clash = "is assigned twice, but an event's assignments are simultaneous";
    Overrides overrides =
        new ArrayDeclarations(context, names, resolver.indexing)
            .overrides(changes, names.shape(name), clash);
    for (ElementBinding change : overrides.statements()) {
      Binding written = change.binding();
      resolver.indexing.sparsity.countOperations(
          written.name(), written.value(), change.selection(), 1);
    }
    for (ElementBinding change : overrides.instances()) {
      Expr target = names.element(name, change.position()).orElseThrow().value();
      Expr value = context.evaluateAt(change, this::assignedValue);
      context.failIf(
          Exprs.contains(
              value,
              node -> Delays.readsThePast(node) && Exprs.contains(node, RowSchedule.ROW::equals)),
          change.binding().name(),
          "a delayed value cannot use a column if parameters choose the rows or their times");
      assignments.add(new Event.Assignment((Variable) target, value));
    }
  }

  private Expr assignedValue(Node node) {
    return statement.trigger() instanceof Statement.Queued
        ? new QueuedValueResolver(context, names).value(node)
        : resolver.withoutNoise(node);
  }

  private List<Event.Trigger> triggers(Statement.Trigger written) {
    if (written instanceof Statement.Schedule schedule) {
      return timed(schedule);
    }
    return List.of(
        written instanceof Statement.Queued queued
            ? queued(queued)
            : crossing((Statement.Condition) written, Optional.empty()));
  }

  private Event.Crossing queued(Statement.Queued written) {
    Expr delay = written.delay().map(resolver::withoutNoise).orElse(Constant.ZERO);
    if (delay.atLeast(Constant.ZERO).equals(Constant.ZERO)) {
      throw context.error(
          written.delay().orElseThrow().token(), "an event's delay must be 0 or more");
    }
    Optional<Expr> priority = written.priority().map(resolver::withoutNoise);
    Optional<Event.Queueing> queueing =
        Optional.of(
            new Event.Queueing(delay, priority, written.firesInitially(), written.isCancellable()));
    if (!written.isExact()) {
      return crossing(written.condition(), queueing);
    }
    Expr condition = resolver.withoutNoise(written.condition().value());
    return new Event.Crossing(ExactCondition.function(condition), Event.Direction.RISING, queueing);
  }

  private Event.Crossing crossing(
      Statement.Condition condition, Optional<Event.Queueing> queueing) {
    Expr value = resolver.withoutNoise(condition.value());
    if (condition.level().isPresent()) {
      Expr gap = value.minus(resolver.withoutNoise(condition.level().get()));
      return new Event.Crossing(gap, Event.Direction.EITHER, queueing);
    }
    Optional<Expr> switching = SwitchingFunction.of(value, TIE_BREAK);
    context.failIf(
        switching.isEmpty(),
        condition.value().token(),
        "'when' needs an inequality that can change, as in 'when I > 0.05', or 'when y crosses 0'; for a time, write 'at 10'");
    return new Event.Crossing(switching.get(), Event.Direction.RISING, queueing);
  }

  private List<Event.Trigger> timed(Statement.Schedule schedule) {
    List<Node> times = schedule.firsts();
    if (times.size() == 2 && statement.label().matches("at\\s+\\d+,\\d+")) {
      String template = "these are two times; write one with a decimal point";
      context.warn(times.get(0).token(), Code.COMMA_BETWEEN_TIMES, template);
    }
    List<Event.Trigger> triggers = new ArrayList<>();
    List<double[]> numbers = new ArrayList<>();
    for (Node node : times) {
      Expr time = time(node);
      if (times.size() > 1
          && schedule.period().isEmpty()
          && time instanceof Constant constant
          && Double.isFinite(constant.value())) {
        numbers.add(new double[] {constant.value()});
      } else {
        triggers.add(timed(time, schedule));
      }
    }
    Timetable.of(numbers).forEach(timetable -> triggers.add(new Event.Listed(timetable.times())));
    return times.isEmpty() ? List.of(timed(Variable.START, schedule)) : triggers;
  }

  private Event.Timed timed(Expr first, Statement.Schedule schedule) {
    Optional<Expr> period = schedule.period().map(this::period);
    Expr endless = period.isPresent() ? Expr.number(Double.POSITIVE_INFINITY) : first;
    Expr last = schedule.last().map(this::time).orElse(endless);
    if (schedule.last().isPresent() && last.below(first).equals(Constant.ONE)) {
      throw error(schedule.last().get(), "this event ends before it begins");
    }
    return new Event.Timed(first, period, last);
  }

  private Expr time(Node node) {
    Expr time = resolver.timeInvariant(node, "an event's time");
    if (time instanceof Constant constant && Double.isNaN(constant.value())) {
      throw error(node, "this time is not a number");
    }
    return time;
  }

  private Expr period(Node node) {
    Expr period = resolver.timeInvariant(node, "an event's period");
    if (period.above(Constant.ZERO).equals(Constant.ZERO)) {
      throw error(node, "an event's period must be positive");
    }
    return period;
  }

  private BadInputException error(Node node, String message) {
    return context.error(node.token(), message + resolver.indexing.when());
  }

  private void checkTarget(Token name) {
    Symbol.Kind kind = names.kind(name.text());
    if (kind == null) {
      String hint = Suggestions.hint(name.text(), names.declared());
      throw context.error(name, "there is no state or parameter {}{}", name, hint);
    }
    if (kind != Symbol.Kind.STATE && kind != Symbol.Kind.PARAMETER) {
      throw context.error(
          name, "an event changes states and parameters, but {} is {}", name, kind.phrase());
    }
  }
}
