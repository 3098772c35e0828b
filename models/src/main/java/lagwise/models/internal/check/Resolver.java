package lagwise.models.internal.check;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.text.Suggestions;
import lagwise.kernel.spi.expr.Affine;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.ElementaryFunctions;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.internal.arrays.ElementBinding;
import lagwise.models.internal.arrays.IndexVariable;
import lagwise.models.internal.check.Symbol.Kind;
import lagwise.models.internal.syntax.Node;
import lagwise.models.internal.syntax.SyntaxHints;
import lagwise.models.internal.syntax.Token;
import lagwise.solver.BadInputException;
import org.jspecify.annotations.Nullable;

/** Turns syntax trees into {@link Expr} trees, with named expressions and functions inlined. */
class Resolver {
  private static final Symbol PI = new Symbol(Kind.CONSTANT, Expr.number(Math.PI));
  private static final Map<String, Symbol> BUILT_IN =
      Map.of("t", new Symbol(Kind.TIME, Variable.TIME), "pi", PI, "π", PI);

  final CheckContext context;
  final Indexing indexing;
  final DistributedDelays integrals;
  private final SymbolTable names;

  /** A function's formal arguments, or a schedule's columns, which hide other names. */
  private final Map<String, Symbol> locals = new HashMap<>();

  private List<String> moreCandidates = List.of();

  Resolver(CheckContext context, SymbolTable names) {
    this.context = context;
    this.names = names;
    this.indexing = new Indexing(context, names, this);
    this.integrals = new DistributedDelays(context, names, this);
  }

  /** Resolves a function's body, in which its formal arguments hide other names. */
  Expr body(ElementBinding function) {
    for (Token formal : function.binding().formals()) {
      Symbol symbol = new Symbol(Kind.ARGUMENT, Symbol.formal(locals.size()));
      if (locals.put(formal.text(), symbol) != null) {
        throw context.error(formal, "there are two arguments called " + formal.quoted());
      }
    }
    Expr value = resolve(function);
    locals.clear();
    return value;
  }

  /** Resolves an expression in which a name is the integration variable of a distributed delay. */
  final Expr withAge(Token name, Node node) {
    Symbol hidden = locals.put(name.text(), new Symbol(Kind.ARGUMENT, Variable.AGE));
    Expr value = withoutNoise(node);
    locals.compute(name.text(), (key, age) -> hidden);
    return value;
  }

  final void defineLocal(String name, Symbol symbol) {
    locals.put(name, symbol);
  }

  final boolean isLocal(Token name) {
    return !locals.isEmpty() && locals.containsKey(name.text());
  }

  /** Adds names to suggest for a misspelt one. */
  final void suggest(List<String> candidates) {
    moreCandidates = candidates;
  }

  final Expr resolve(ElementBinding instance) {
    return context.evaluateAt(instance, this::resolve);
  }

  Expr resolve(Node node) {
    if (node instanceof Node.Literal literal) {
      return Expr.number(literal.value());
    }
    if (node instanceof Node.Element) {
      return element(node.token(), node.children());
    }
    if (node instanceof Node.Name) {
      return name(node.token());
    }
    if (node instanceof Node.Call call) {
      return call(call);
    }
    if (node instanceof Node.Derivative derivative) {
      return delayedDerivative(derivative);
    }
    if (node instanceof Node.Prefix prefix) {
      Expr operand = resolve(prefix.children().get(0));
      return prefix.token().is("not") ? operand.not() : operand.negated();
    }
    if (node instanceof Node.Infix infix) {
      boolean mayHaveLabels =
          names.hasLabels() && BuiltInFunctions.isComparison(infix.operators().get(0));
      List<Node> operands = infix.children();
      return BuiltInFunctions.applyOperators(
          infix.operators(), mayHaveLabels ? indexing.compared(operands) : resolveAll(operands));
    }
    if (node instanceof Node.Matrix) {
      return Expr.number(context.matrix(node).at(context.indexValues));
    }
    if (node instanceof Node.Label) {
      throw context.error(node.token(), "this is not a label of an index that it is compared with");
    }
    throw context.error(node.token(), "a range is only for a measure's window: max(I, 30..90)");
  }

  final List<Expr> resolveAll(List<Node> nodes) {
    List<Expr> values = new ArrayList<>(nodes.size());
    for (Node node : nodes) {
      values.add(resolve(node));
    }
    return values;
  }

  /** Resolves an expression in which white noise is not allowed. */
  final Expr withoutNoise(Node node) {
    Expr value = resolve(node);
    refuseNoise(node, value);
    return value;
  }

  final void refuseNoise(Node node, Expr value) {
    String rule = "a white noise has no value at one time, so only an equation may use it";
    refuse(node, value, Variable.Kind.NOISE, rule);
  }

  private Expr delayedDerivative(Node.Derivative node) {
    Expr value = resolve(node.children().get(0));
    if (!(value.is(Op.PAST) && value.argument(0).is(Variable.Kind.STATE))) {
      throw context.error(
          node.token(),
          "only a state has a derivative here, and only a delayed one, as in y'(t - 1)");
    }
    int state = ((Variable) value.argument(0)).index();
    Expr past = Expr.apply(Op.PAST, Variable.derivative(state), value.argument(1));
    context.recordDelay(past, node.token(), names.indices());
    return past;
  }

  /** Resolves an expression that may depend on parameters, but not on the time or the states. */
  final Expr timeInvariant(Node node, String what) {
    Expr value = withoutNoise(node);
    refuse(node, value, Variable.Kind.STATE, what + " cannot depend on a state");
    Expr plain = withoutDelays(value);
    refuse(node, plain, Variable.Kind.TIME, what + " cannot depend on the time");
    return plain;
  }

  /** Rewrites each delayed function of time, f(t - d), by substituting t - d for t in f. */
  final Expr withoutDelays(Expr value) {
    return context.hasDelay(value) ? context.pushDown(List.of(value)).get(0) : value;
  }

  /** Fails if the value uses such a variable, pointing at the name that brought it in. */
  final void refuse(Node node, Expr value, Variable.Kind kind, String rule) {
    if (!context.uses(value, kind)) {
      return;
    }
    for (Token name : node.names()) {
      boolean isPlain = isLocal(name) || names.array(name.text()) == null;
      Optional<Symbol> symbol = isPlain ? find(name) : names.element(name.text(), 0);
      if (symbol.isPresent() && context.uses(symbol.get().value(), kind)) {
        context.failIf(symbol.get().value() instanceof Variable, name, rule);
        throw context.error(name, "{}, but {} does", rule, name);
      }
    }
    throw context.error(node.token(), rule);
  }

  final Optional<Symbol> find(Token name) {
    if (isLocal(name)) {
      return Optional.ofNullable(locals.get(name.text()));
    }
    context.markUsed(name.text());
    Optional<Symbol> own = names.find(name.text());
    if (own.isEmpty() && names.isUndefined(name.text())) {
      throw new SymbolTable.Undefined(name, 0);
    }
    return own.isPresent() ? own : Optional.ofNullable(BUILT_IN.get(name.text()));
  }

  Expr name(Token name) {
    Optional<Symbol> symbol = find(name);
    if (symbol.isEmpty() && BuiltInFunctions.find(name.text()).isEmpty()) {
      throw unknown(name, false);
    }
    if (symbol.isPresent() && symbol.get().kind() == Kind.INDEX) {
      IndexVariable index = names.index(name.text());
      if (index == null) {
        throw Indexing.notConstant(context, name);
      }
      return Expr.number(index.set().number(indexing.ordinal(name, index)));
    }
    return valueOf(name, symbol.orElse(null));
  }

  Expr element(Token name, List<Node> subscripts) {
    if (isLocal(name)
        && names.kind(name.text()) == Kind.DELAY
        && names.array(name.text()) != null) {
      return name(name); // The subscripts have already chosen the distribution.
    }
    return valueOf(name, findElement(name, subscripts));
  }

  /** Returns what a name stands for without arguments; null is a built-in function. */
  final Expr valueOf(Token name, @Nullable Symbol symbol) {
    if (symbol == null || symbol.kind() == Kind.FUNCTION) {
      throw needsArguments(name);
    }
    refuseWholeArray(name, symbol);
    String template = "{} is a distributed delay, which stands only in a time, as in x(t - {})";
    context.failIf(symbol.kind() == Kind.DELAY, name, template, name, name.text());
    return symbol.value();
  }

  private BadInputException needsArguments(Token name) {
    return context.error(name, name.quoted() + " is a function, and needs its arguments in ( )");
  }

  private void refuseWholeArray(Token name, Symbol symbol) {
    if (symbol.kind() == Kind.ARRAY) {
      String first = names.shape(name.text()).name(name.text(), 0);
      throw context.error(
          name, "{} is an array; name an element, such as {}, or use sum(INDEX, ...)", name, first);
    }
  }

  private Symbol findElement(Token name, List<Node> subscripts) {
    ModelArray array = isLocal(name) ? null : names.array(name.text());
    if (array == null) {
      if (find(name).isEmpty()) {
        throw BuiltInFunctions.find(name.text()).isPresent()
            ? needsArguments(name)
            : unknown(name, false);
      }
      throw context.error(
          name, name.quoted() + " is not an array; to multiply, write " + name.text() + "*[...]");
    }
    context.markUsed(name.text());
    int position = indexing.position(name, array.shape, subscripts);
    Symbol symbol = array.symbol(position);
    if (symbol == null) {
      throw new SymbolTable.Undefined(name, position);
    }
    return symbol;
  }

  Expr call(Node.Call call) {
    if (DistributedDelays.isIntegral(call)) {
      return integrals.integral(call);
    }
    Token name = call.token();
    List<Node> subscripts = call.subscripts();
    Optional<Symbol> found =
        subscripts.isEmpty() ? find(name) : Optional.of(findElement(name, subscripts));
    List<IndexVariable> summed = indexing.summed(call);
    if (!summed.isEmpty()) {
      return indexing.sum(call, summed);
    }
    if (found.isEmpty()) {
      Op op = BuiltInFunctions.find(name.text()).orElseThrow(() -> unknown(name, true));
      return builtIn(call, op);
    }
    Symbol symbol = found.get();
    refuseWholeArray(name, symbol);
    if (symbol.kind() == Kind.FUNCTION) {
      checkArity(name, call.arguments(), symbol.arity(), false);
      return inline(name, symbol.value(), resolveAll(call.arguments()));
    }
    if (!symbol.kind().hasPast()) {
      String factor = name.text() + (subscripts.isEmpty() ? "" : "[...]");
      String template = "{} is {}, not a function; to multiply, write {}*(...)";
      throw context.error(name, template, name, symbol.kind().phrase(), factor);
    }
    context.failIf(call.arguments().size() != 1, name, "{} takes one argument, a time", name);
    return atTime(name, symbol, call.arguments().get(0));
  }

  private Expr builtIn(Node.Call call, Op op) {
    List<Node> arguments = call.arguments();
    boolean isVariadic = op == Op.MIN || op == Op.MAX;
    checkArity(call.token(), arguments, BuiltInFunctions.arity(op), isVariadic);
    if (op != Op.IF) {
      List<Expr> values = resolveAll(arguments);
      return isVariadic ? BuiltInFunctions.reduce(op, values) : Apply.of(op, values);
    }
    Expr condition = resolve(arguments.get(0));
    // In if(i > 1, x[i - 1], 0), the element that is not chosen need not exist.
    if (condition instanceof Constant truth && context.indexValues.anyBound()) {
      Node other = arguments.get(truth.value() != 0 ? 2 : 1);
      other.names().forEach(name -> context.markUsed(name.text()));
      return resolve(arguments.get(truth.value() != 0 ? 1 : 2));
    }
    return condition.select(resolve(arguments.get(1)), resolve(arguments.get(2)));
  }

  /** Resolves {@code X(time)}. */
  Expr atTime(Token name, Symbol symbol, Node argument) {
    Optional<DistributedDelays.Use> distribution = integrals.delayIn(argument);
    if (distribution.isPresent()) {
      return integrals.mean(name, symbol.value(), argument, distribution.get());
    }
    Expr time = resolve(argument);
    if (context.hasDelay(time) && Exprs.contains(time, Delays::isDistributed)) {
      throw context.error(
          name, "a delay cannot depend on a distributed delay or an integral over the past");
    }
    if (time.equals(Variable.TIME)) {
      return symbol.value();
    }
    if (symbol.kind() != Kind.SERIES && !looksLikeTime(argument, time)) {
      String template =
          "this is '{name}' at a time that is not written with t; to multiply, write {}*(...)";
      context.warn(name, Code.TIME_WITHOUT_T, template, name.text(), name.text());
    }
    Expr past = Expr.apply(Op.PAST, symbol.value(), time);
    context.recordDelay(past, name, names.indices());
    return past;
  }

  /** Guesses whether {@code x(argument)} is a delayed value, and not a product without its '*'. */
  private boolean looksLikeTime(Node argument, Expr time) {
    if (context.uses(time, Variable.Kind.AGE) || context.uses(time, Variable.Kind.LOCAL)) {
      return true; // A function's argument is checked where the function is called.
    }
    if (!context.uses(time, Variable.Kind.TIME)) {
      // x(y) is unlikely to mean x*y, and a state may well hold a time.
      return time.is(Variable.Kind.STATE);
    }
    if (argument instanceof Node.Name || mentionsTime(argument)) {
      return true;
    }
    context.expand(time, node -> false);
    return !Algebra.isZero(Affine.of(time).slope());
  }

  /** Returns whether t occurs outside any delayed value: N(1 - N(t - tau)) lacks its '*' too. */
  private boolean mentionsTime(Node node) {
    if (node instanceof Node.Call call
        && (!call.subscripts().isEmpty()
            || find(node.token()).filter(s -> s.kind().hasPast()).isPresent())) {
      return false;
    }
    return (node instanceof Node.Name && node.token().is("t"))
        || node.children().stream().anyMatch(this::mentionsTime);
  }

  final void checkArity(Token name, List<Node> arguments, int arity, boolean orMore) {
    int given = arguments.size();
    if (given < arity || (given > arity && !orMore)) {
      String wanted =
          arity + (orMore ? " or more" : "") + (arity == 1 ? " argument" : " arguments");
      throw context.error(name, name.quoted() + " takes " + wanted + ", but is given " + given);
    }
  }

  private Expr inline(Token site, Expr body, List<Expr> arguments) {
    Map<Expr, Expr> values = new HashMap<>();
    for (int i = 0; i < arguments.size(); i++) {
      values.put(Symbol.formal(i), arguments.get(i));
    }
    Predicate<Expr> isClosed = node -> !context.uses(node, Variable.Kind.LOCAL);
    for (Expr node : context.expand(body, isClosed)) {
      if (!values.containsKey(node)) {
        values.put(node, isClosed.test(node) ? node : applied(site, node, values));
      }
    }
    return Exprs.valuesOf(values, List.of(body)).get(0);
  }

  private Expr applied(Token site, Expr node, Map<Expr, Expr> values) {
    List<Expr> parts = Exprs.valuesOf(values, node.arguments());
    if (node.is(Op.POWER)) {
      return ElementaryFunctions.power(parts.get(0), parts.get(1));
    }
    Expr value = Exprs.withArguments(node, parts);
    if (node.is(Op.PAST)) {
      context.recordDelay(value, site, names.indices());
      Expr time = parts.get(1);
      if (context.uses(parts.get(0), Variable.Kind.STATE)
          && !context.uses(time, Variable.Kind.TIME)
          && !context.uses(time, Variable.Kind.LOCAL)) {
        String template = "'{name}' takes a state at a time without t; does it lack a '*'?";
        context.warn(site, Code.TIME_WITHOUT_T, template, site.text());
      }
    }
    return value;
  }

  /** Returns the names to suggest for a misspelt one. */
  List<String> candidates(boolean called) {
    List<String> known = new ArrayList<>(locals.keySet());
    known.addAll(moreCandidates);
    known.addAll(names.declared());
    known.addAll(called ? BuiltInFunctions.NAMES : List.of("t", "pi"));
    return known;
  }

  private BadInputException unknown(Token name, boolean called) {
    String text = name.text();
    String problem = "unknown " + (called ? "function " : "name ") + name.quoted();
    if (called && text.startsWith("d") && names.kind(text.substring(1)) == Kind.STATE) {
      return context.error(name, problem + "; " + SyntaxHints.NEUTRAL);
    }
    List<String> known = candidates(called);
    String advice = BuiltInFunctions.advice(text, called);
    if (advice == null && known.stream().noneMatch(text::equalsIgnoreCase)) {
      advice = product(text).map(product -> "did you mean " + product + "?").orElse(null);
    }
    String hint = advice != null ? "; " + advice : Suggestions.hint(text, known);
    return context.error(name, problem + hint);
  }

  /** Returns {@code beta*S} for {@code betaS}, if both are names. */
  private Optional<String> product(String text) {
    for (int cut = Math.min(text.length() - 1, 100); cut > 0; cut--) {
      String left = text.substring(0, cut);
      String right = text.substring(cut);
      if (names.declared().contains(left) && names.declared().contains(right)) {
        return Optional.of(left + "*" + right);
      }
    }
    return Optional.empty();
  }
}
