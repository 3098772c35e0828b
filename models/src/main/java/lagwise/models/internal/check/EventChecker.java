package lagwise.models.internal.check;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.text.Suggestions;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.InputTables;
import lagwise.models.internal.arrays.ElementBinding;
import lagwise.models.internal.arrays.IndexVariable;
import lagwise.models.internal.arrays.Overrides;
import lagwise.models.internal.arrays.Timetable;
import lagwise.models.internal.syntax.Characters;
import lagwise.models.internal.syntax.Limits;
import lagwise.models.internal.syntax.Node;
import lagwise.models.internal.syntax.Statement;
import lagwise.models.internal.syntax.Statement.Binding;
import lagwise.models.internal.syntax.Statement.EventDeclaration;
import lagwise.models.internal.syntax.Token;
import lagwise.solver.BadInputException;
import lagwise.solver.spi.system.Event;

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
    if (statement.trigger() instanceof Statement.FileRows rows) {
      addRows(rows);
      return events;
    }
    List<IndexVariable> indices = resolver.indexing.freeIndices(statement.trigger().expressions());
    checkCount(Sparsity.count(indices));
    indices.forEach(index -> context.indexValues.set(index, 0));
    do {
      for (Event.Trigger trigger : triggers(statement.trigger())) {
        String values = context.indexValues.describe(indices);
        add(statement.label() + (values.isEmpty() ? "" : " (" + values + ")"), trigger);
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
      assignments.add(new Event.Assignment((Variable) target, value));
    }
  }

  private Expr assignedValue(Node node) {
    return statement.trigger() instanceof Statement.Queued
        ? new QueuedValueResolver(context, names).value(node)
        : resolver.withoutNoise(node);
  }

  private void addRows(Statement.FileRows rows) {
    String file = rows.file().text();
    Map<String, String> columns = new LinkedHashMap<>();
    List<double[]> table;
    try {
      columns.putAll(usedColumns(files.columns(file)));
      table = files.schedule(file, rows.timeColumn(), List.copyOf(columns.values()));
    } catch (BadInputException e) {
      throw context.error(rows.file(), "{}", Message.from(e));
    }
    for (double[] row : table) {
      if (row.length != 1 + columns.size() || !Arrays.stream(row).allMatch(Double::isFinite)) {
        throw context.error(rows.file(), "the schedule has the row " + Arrays.toString(row));
      }
    }
    if (table.isEmpty()) {
      String template = "the schedule has no rows, so this event never happens";
      context.warn(rows.file(), Code.EMPTY_SCHEDULE, template);
    }
    List<Timetable> timetables = Timetable.of(table);
    checkCount(timetables.size());
    for (Timetable timetable : timetables) {
      int column = 1;
      for (String name : columns.keySet()) {
        resolver.defineLocal(name, new Symbol(Symbol.Kind.COLUMN, timetable.column(column++)));
      }
      add(statement.label(), new Event.Listed(timetable.times()));
    }
  }

  /** Returns the column that each name in the assignments stands for, if it stands for one. */
  private Map<String, String> usedColumns(List<String> header) {
    resolver.suggest(header);
    Map<String, String> columns = new LinkedHashMap<>();
    for (Binding change : statement.assignments()) {
      for (Token name : plainNames(change.value())) {
        boolean isOwn = names.find(name.text()).isPresent();
        Optional<String> column =
            header.stream().filter(text -> name.is(Characters.canonicalName(text))).findFirst();
        if (column.isEmpty() && resolver.find(name).isEmpty()) {
          column = header.stream().filter(name.text()::equalsIgnoreCase).findFirst();
        }
        if (column.isPresent() && !name.is("t")) {
          columns.put(name.text(), column.get());
          if (isOwn) {
            String template = "here '{name}' is the schedule's column, not the model's name";
            context.warn(name, Code.COLUMN_HIDES_NAME, template, name.text());
          }
        }
      }
    }
    return columns;
  }

  private static List<Token> plainNames(Node node) {
    List<Token> found = new ArrayList<>();
    if (node instanceof Node.Name) {
      found.add(node.token());
    }
    List<Node> parts = node instanceof Node.Call call ? call.arguments() : node.children();
    if (!(node instanceof Node.Element)) {
      parts.forEach(part -> found.addAll(plainNames(part)));
    }
    return found;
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
