package lagwise.models.internal.check;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import lagwise.diagnostics.Code;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.InputTables;
import lagwise.models.internal.arrays.ArrayShape;
import lagwise.models.internal.arrays.ElementBinding;
import lagwise.models.internal.arrays.Selection;
import lagwise.models.internal.check.CheckedModel.Metadata;
import lagwise.models.internal.syntax.Node;
import lagwise.models.internal.syntax.Script;
import lagwise.models.internal.syntax.Statement;
import lagwise.models.internal.syntax.Statement.Binding;
import lagwise.models.internal.syntax.Statement.Role;
import lagwise.models.internal.syntax.Token;
import lagwise.models.spi.Infections;
import lagwise.models.spi.Inputs;
import lagwise.solver.BadInputException;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.spi.system.DelaySystem;
import lagwise.solver.spi.system.DelaySystem.State;
import lagwise.solver.spi.system.Event;

/** Semantic analysis: resolves and checks a script's statements, and builds its system. */
final class Checker {
  private final Script script;
  private final CheckContext context;
  private final SymbolTable names = new SymbolTable();
  private final Declarations declarations;
  private final Resolver resolver;
  private final InputTables files;
  private final List<ElementBinding> parameters;
  private final List<ElementBinding> equations;
  private final Map<Integer, ElementBinding> inits;
  private final Map<Integer, ElementBinding> histories;

  Checker(Script script, InputTables files) {
    this.script = script;
    this.files = files;
    this.context = new CheckContext(script.source());
    this.declarations = new Declarations(context, names, script, files);
    this.resolver = new Resolver(context, names);
    this.parameters = declarations.parameters();
    this.equations = declarations.equations();
    this.inits = byState(Role.INIT, "an initial value");
    this.histories = byState(Role.HISTORY, "a history");
  }

  CheckedModel check() {
    List<DelaySystem.Parameter> checkedParameters = parameters();
    List<State> states = states();
    DelaySystem system =
        new DelaySystem(checkedParameters, states, events(states), maxDelay(), Optional.empty());
    script.all(Statement.Delay.class).forEach(resolver.integrals::check);
    Map<String, Expr> outputs = outputs();
    Optional<Times> span = span();
    Infections infections = infections();
    if (system.states().isEmpty()) {
      throw script.source().error("there is no equation; write one such as x' = -x(t - 1)");
    }
    double start = span.isPresent() ? span.get().from() : 0;
    Map<Expr, Expr> defaults = Inputs.values(system, Map.of(), start, this::cycle);
    List<Expr> roots = CheckedModel.dynamics(system, outputs);
    roots.addAll(infections.terms());
    NoiseCheck.delayedDerivatives(context, system);
    CausalityCheck.check(context, roots, defaults, targets(system));
    warnOfUnusedParameters();
    List<InputTable> tables = declarations.tables();
    Metadata metadata =
        new Metadata(
            script.description(),
            declarations.descriptions(),
            span,
            settings(),
            infections,
            tables);
    return new CheckedModel(
        script.source(), system, new Scope(names), outputs, metadata, context.diagnostics());
  }

  private List<DelaySystem.Parameter> parameters() {
    String what = "a parameter (unlike a name defined without 'param')";
    List<DelaySystem.Parameter> checked = new ArrayList<>();
    for (ElementBinding parameter : parameters) {
      Expr value = context.evaluateAt(parameter, node -> resolver.timeInvariant(node, what));
      if (value instanceof Constant constant && !Double.isFinite(constant.value())) {
        Token name = parameter.token();
        throw context.error(
            name, "{} must be a finite number, but is {:0}", name, constant.value());
      }
      checked.add(new DelaySystem.Parameter(parameter.name(), value));
    }
    return List.copyOf(checked);
  }

  private List<State> states() {
    Set<Integer> nonnegative = marked(Role.NONNEGATIVE);
    List<Expr> derivatives = new ArrayList<>();
    List<Expr> historyValues = new ArrayList<>();
    List<Expr> initialValues = new ArrayList<>();
    Map<Expr, Expr> atStart = new HashMap<>(Map.of(Variable.TIME, Variable.START));
    for (ElementBinding equation : equations) {
      int index = derivatives.size();
      ElementBinding history = histories.get(index);
      ElementBinding init = inits.get(index);
      derivatives.add(resolver.resolve(equation));
      NoiseCheck.equation(context, equation, derivatives.get(index));
      historyValues.add(
          history == null ? Variable.initial(index) : context.evaluateAt(history, this::history));
      Expr byDefault = history == null ? Constant.ZERO : historyValues.get(index);
      initialValues.add(init == null ? byDefault : context.evaluateAt(init, this::initial));
      atStart.put(Variable.state(index), Variable.initial(index));
    }
    List<Expr> initials = Exprs.substitute(initialValues, atStart);
    List<State> states = new ArrayList<>();
    for (int i = 0; i < initials.size(); i++) {
      String name = equations.get(i).name();
      boolean marked = nonnegative.contains(i);
      states.add(
          new State(name, derivatives.get(i), initials.get(i), historyValues.get(i), marked));
    }
    return List.copyOf(states);
  }

  private Expr history(Node node) {
    Expr value = resolver.withoutNoise(node);
    resolver.refuse(node, value, Variable.Kind.STATE, "a history cannot depend on a state");
    return resolver.withoutDelays(value);
  }

  private Expr initial(Node node) {
    Expr value = resolver.withoutDelays(resolver.withoutNoise(node));
    String rule = "an initial value cannot use a state at another time";
    context.failIf(context.hasDelay(value), node.token(), rule);
    return value;
  }

  private Map<Integer, ElementBinding> byState(Role role, String what) {
    Map<Integer, List<Binding>> byFirstState = new LinkedHashMap<>();
    for (Binding binding : script.bindings(role)) {
      int first = declarations.stateIndex(binding.name());
      byFirstState.computeIfAbsent(first, state -> new ArrayList<>()).add(binding);
    }
    Map<Integer, ElementBinding> found = new LinkedHashMap<>();
    ArrayDeclarations arrays = new ArrayDeclarations(context, names, resolver.indexing);
    for (Map.Entry<Integer, List<Binding>> group : byFirstState.entrySet()) {
      ArrayShape shape = names.shape(group.getValue().get(0).name().text());
      for (ElementBinding instance :
          arrays.overrides(group.getValue(), shape, "already has " + what + ",").instances()) {
        found.put(group.getKey() + instance.position(), instance);
      }
    }
    return found;
  }

  private Set<Integer> marked(Role role) {
    Set<Integer> states = new TreeSet<>();
    for (Statement.Mark mark : script.marks(role)) {
      int first = declarations.stateIndex(mark.name());
      Selection selection = select(mark.name(), mark.subscripts());
      for (int nth = 0; nth < selection.size(); nth++) {
        states.add(first + selection.position(nth));
      }
    }
    return states;
  }

  private Selection select(Token name, List<Node> subscripts) {
    return resolver.indexing.select(name, names.shape(name.text()), subscripts);
  }

  private List<Event> events(List<State> states) {
    List<Event> all = new ArrayList<>();
    for (Statement.EventDeclaration statement : script.all(Statement.EventDeclaration.class)) {
      List<Event> events = new EventChecker(context, names, files, statement).check();
      if (statement.keyword().is("whenever") && ExactCondition.hasPassingEquality(events, states)) {
        context.warn(
            statement.keyword(),
            Code.EQUALITY_MISSED,
            "this event tests a continuously changing value for equality, and misses the moments at which that only passes through; use an inequality");
      }
      all.addAll(events);
    }
    return List.copyOf(all);
  }

  private static Set<Expr> targets(DelaySystem system) {
    Set<Expr> targets = new HashSet<>();
    system.events().forEach(event -> event.assignments().forEach(one -> targets.add(one.target())));
    return targets;
  }

  private Optional<Expr> maxDelay() {
    Optional<Expr> bound = Optional.empty();
    for (Statement.MaxDelay statement : script.all(Statement.MaxDelay.class)) {
      context.failIf(bound.isPresent(), statement.keyword(), "'maxdelay' is given twice");
      bound = Optional.of(resolver.timeInvariant(statement.value(), "'maxdelay'"));
      boolean isNegative = bound.get().atLeast(Constant.ZERO).equals(Constant.ZERO);
      context.failIf(isNegative, statement.value().token(), "'maxdelay' must be 0 or more");
    }
    return bound;
  }

  private SolverSettings settings() {
    SolverSettings settings = SolverSettings.defaults();
    List<Statement.Atol> given = script.all(Statement.Atol.class);
    if (given.size() > 1) {
      throw context.error(given.get(1).keyword(), "'atol' is given twice");
    }
    for (Statement.Atol statement : given) {
      if (!(resolver.resolve(statement.value()) instanceof Constant atol
          && atol.value() >= 0
          && Double.isFinite(atol.value()))) {
        throw context.error(statement.value().token(), "'atol' must be a number of 0 or more");
      }
      settings = settings.withAtol(atol.value());
    }
    return settings;
  }

  private Optional<Times> span() {
    Optional<Times> span = Optional.empty();
    for (Statement.Span statement : script.all(Statement.Span.class)) {
      context.failIf(span.isPresent(), statement.keyword(), "the time span is given twice");
      double from = number(statement.from());
      double until = number(statement.until());
      if (!(until - from >= Double.MIN_NORMAL && Double.isFinite(until - from))) {
        throw context.error(
            statement.until().token(), "the time span must be finite and end after it starts");
      }
      span = Optional.of(Times.span(from, until));
    }
    return span;
  }

  private double number(Node node) {
    if (resolver.resolve(node) instanceof Constant constant) {
      return constant.value();
    }
    throw context.error(
        node.token(), "the time span must be given in numbers, not parameters or states");
  }

  private Map<String, Expr> outputs() {
    Map<String, Expr> outputs = new LinkedHashMap<>();
    Set<String> defined = new HashSet<>();
    for (Statement statement : script.statements()) {
      if (statement instanceof Binding binding && binding.role() == Role.OUTPUT) {
        if (defined.add(binding.name().text())) {
          addOutputs(outputs, binding.name(), List.of());
        }
      } else if (statement instanceof Statement.Mark mark && mark.role() == Role.OUTPUT) {
        addOutputs(outputs, mark.name(), mark.subscripts());
      }
    }
    return Collections.unmodifiableMap(outputs);
  }

  private void addOutputs(Map<String, Expr> outputs, Token name, List<Node> subscripts) {
    Expr plain = names.array(name.text()) == null ? resolver.name(name) : null;
    Selection selection = select(name, subscripts);
    boolean isTimeOrState = name.is("t") || names.kind(name.text()) == Symbol.Kind.STATE;
    context.markUsed(name.text());
    resolver.indexing.sparsity.countOperations(name, new Node.Name(name), selection, 1);
    for (int nth = 0; nth < selection.size(); nth++) {
      int position = selection.position(nth);
      String column = selection.shape().name(name.text(), position);
      Expr value =
          plain != null
              ? plain
              : resolver.valueOf(name, names.element(name.text(), position).orElseThrow());
      resolver.refuseNoise(new Node.Name(name), value);
      boolean isTaken = isTimeOrState || outputs.put(column, value) != null;
      context.failIf(isTaken, name, "'{}' is already a column of the result", column);
    }
  }

  private Infections infections() {
    Set<Integer> infected = marked(Role.INFECTED);
    Map<Integer, ElementBinding> given = byState(Role.INFECTIONS, "a term for new infections");
    for (Map.Entry<Integer, ElementBinding> entry : given.entrySet()) {
      Token name = entry.getValue().token();
      boolean isListed = infected.contains(entry.getKey());
      context.failIf(!isListed, name, "{} gets new infections, so list it after 'infected'", name);
    }
    List<Expr> terms = new ArrayList<>();
    for (int state : infected) {
      ElementBinding term = given.get(state);
      terms.add(term == null ? Constant.ZERO : context.evaluateAt(term, resolver::withoutNoise));
    }
    return new Infections(List.copyOf(infected), List.copyOf(terms));
  }

  private BadInputException cycle(List<Expr> nodes) {
    List<Token> members = new ArrayList<>();
    for (Expr node : nodes) {
      if (node instanceof Variable input) {
        int index = input.index();
        ElementBinding statement =
            input.kind() == Variable.Kind.PARAMETER
                ? parameters.get(index)
                : inits.getOrDefault(index, histories.getOrDefault(index, equations.get(index)));
        members.add(statement.token());
      }
    }
    return context.cycle(members.get(0), members.stream().map(Token::text).toList());
  }

  private void warnOfUnusedParameters() {
    Set<String> seen = new HashSet<>();
    for (Binding parameter : script.bindings(Role.PARAMETER)) {
      String name = parameter.name().text();
      if (!context.isUsed(name) && seen.add(name)) {
        String template = "the parameter '{parameter}' is never used";
        context.warn(parameter.name(), Code.UNUSED_PARAMETER, template, name);
      }
    }
  }
}
