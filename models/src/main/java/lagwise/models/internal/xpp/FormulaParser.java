package lagwise.models.internal.xpp;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import lagwise.models.internal.syntax.Limits;
import lagwise.models.internal.xpp.Entry.Kind;
import org.jspecify.annotations.Nullable;

/**
 * Translates one formula by recursive descent. XPPAUT has three levels of precedence, all
 * left-associative: {@code + - |}, then {@code * / &} with the prefixes, and highest {@code ^}
 * together with the comparisons.
 */
final class FormulaParser {
  private static final Set<String> SUMS = Set.of("+", "-", "|");
  private static final Set<String> PRODUCTS = Set.of("*", "/", "&");
  private static final Set<String> POWERS = Set.of("^", "**");
  private static final Set<String> COMPARISONS = Set.of("<", "<=", ">", ">=", "==", "!=");
  private static final String INDEX = "i'";

  private final FormulaContext formulas;
  private final Line line;
  private final FormulaCursor words;
  private final Guards guards;
  private final Map<String, Term> locals;
  private final Map<String, Term> assigned;
  private final Map<String, Entry> reads = new LinkedHashMap<>();
  private boolean usesTime;
  private int depth;
  private Volterra.@Nullable Part part;

  /** The function called in this summand, if any, whose own sum overwrites XPPAUT's global i'. */
  private String indexOverwriter = "";

  /**
   * The locals are a function's arguments, by their keys. {@code assigned} holds the new values of
   * the states that an event has changed so far.
   */
  FormulaParser(
      FormulaContext formulas,
      Line line,
      String formula,
      Map<String, Term> locals,
      Map<String, Term> assigned,
      int depth) {
    formulas.countWork(line, 50L * formula.length());
    this.formulas = formulas;
    this.line = line;
    this.words = new FormulaCursor(line, formula, formulas.names);
    this.guards = new Guards(formulas, line);
    this.locals = new HashMap<>(locals);
    this.assigned = assigned;
    this.depth = depth;
  }

  FormulaContext.Formula parse() {
    Term term = sum();
    if (!words.peek().isEmpty()) {
      throw words.expected("an operator");
    }
    return new FormulaContext.Formula(term, reads.values(), usesTime);
  }

  private Term sum() {
    if (depth++ > Limits.NESTING) {
      throw line.error(
          "this is nested more than " + Limits.NESTING + " deep; give its parts names");
    }
    Term term = product(words.accept("-") ? "-" : "");
    while (SUMS.contains(words.peek())) {
      String operator = words.next();
      term = apply(term, operator, product(operator.equals("-") ? "+" : operator));
    }
    depth--;
    return term;
  }

  /** Reads a product, given the operator before it; there "-" stands for a leading sign only. */
  private Term product(String before) {
    boolean negative = before.equals("-");
    Term term = !negative && words.accept("not") ? power("&").not() : power(before);
    term = negative ? term.negated() : term;
    while (PRODUCTS.contains(words.peek())) {
      String operator = words.next();
      Term right = power(operator);
      boolean isHidden = locals.containsKey(DeclaredNames.key(right.text()));
      term = apply(term, operator, operator.equals("/") ? guards.divisor(right, isHidden) : right);
    }
    return term;
  }

  /** Reads powers and comparisons, given the operator before them. */
  private Term power(String before) {
    Term term = primary();
    String previous = "";
    while (POWERS.contains(words.peek()) || COMPARISONS.contains(words.peek())) {
      String operator = words.next();
      term = apply(term, operator, primary());
      if (COMPARISONS.contains(operator) && (isArithmetic(before) || isArithmetic(words.peek()))) {
        line.warn(
            operator,
            "XPPAUT compares before it adds or multiplies, so this compares just {}; put each side in parentheses",
            Line.quote(term.text()));
      } else if (!previous.isEmpty()
          && !(POWERS.contains(previous) && COMPARISONS.contains(operator))) {
        String template = "XPPAUT reads powers and comparisons from the left, so this is {}";
        line.warn(operator, template, Line.quote(term.text()));
      }
      previous = operator;
    }
    return term;
  }

  private static boolean isArithmetic(String operator) {
    return operator.length() == 1 && "+-*/".contains(operator);
  }

  private Term apply(Term left, String operator, Term right) {
    return formulas.counted(line, left.apply(operator, right));
  }

  private Term primary() {
    if (words.peek().equals("(")) {
      return arguments("(", 1).get(0);
    }
    if (Numerals.isNumber(words.peek())) {
      return Term.number(Numerals.tidy(words.next()));
    }
    if (words.peek().equalsIgnoreCase("not")) {
      throw words.expected("a number, a name or '('");
    }
    String name = words.expectName();
    if (name.equalsIgnoreCase("int") && words.accept("{")) {
      return formulas.counted(line, integral());
    }
    return formulas.counted(line, words.peek().equals("(") ? call(name) : value(name));
  }

  private Term integral() {
    if (part != null) {
      throw line.error("int", "this cannot stand within another 'int'");
    }
    if (formulas.options.truncatesIntegrals()) {
      line.warn(
          "int",
          "as in XPPAUT, this integral forgets all that is older than vmaxpts*dt, which is {}",
          formulas.options.memory().toPlainString());
    }
    Optional<Term> power = Optional.empty();
    if (words.accept(":")) {
      power = Optional.of(formulas.volterra.age().apply("^", sum()));
      words.expect(":");
    }
    part = words.comesBefore("#", "}") ? Volterra.Part.KERNEL : Volterra.Part.VALUE;
    Term integrand = sum();
    if (words.accept("#")) {
      part = Volterra.Part.VALUE;
      integrand = apply(integrand, "*", sum());
    }
    words.expect("}");
    part = null;
    usesTime = true;
    return formulas.volterra.integral(
        power.isPresent() ? apply(integrand, "/", power.get()) : integrand);
  }

  private Term value(String name) {
    String key = DeclaredNames.key(name);
    Term local = locals.get(key);
    if (key.equals(INDEX) && !indexOverwriter.isEmpty()) {
      line.warn(
          INDEX,
          "XPPAUT's sums share one index, so there this i' is what the sum in {} has left; in Lagwise each sum has its own",
          Line.quote(indexOverwriter));
    }
    if (local != null) {
      return local;
    }
    usesTime |= key.equals("t");
    return switch (key) {
      case "t" -> part == Volterra.Part.KERNEL ? formulas.volterra.age() : Term.name(key);
      case "t'" -> {
        if (part != Volterra.Part.VALUE) {
          throw line.error(name, "t' can only be used inside int{...}, and after its '#'");
        }
        yield formulas.volterra.earlierTime();
      }
      case "pi" -> Term.constant(key, Math.PI);
      case INDEX -> throw line.error(name, "i' can only be used inside sum(...)of(...)");
      default -> value(formulas.names.get(line, name));
    };
  }

  private Term value(Entry entry) {
    if (entry.kind().isCalled()) {
      throw line.error(
          entry.name(), Line.quote(entry.name()) + " is a function, and needs arguments");
    }
    reads.put(entry.key(), entry);
    String name = formulas.names.spelling(entry);
    if (part != null && entry.kind().isVariable()) {
      if (part == Volterra.Part.KERNEL) {
        throw line.error(entry.name(), "the kernel before '#' cannot use a variable");
      }
      return Term.call(name, List.of(formulas.volterra.earlierTime()));
    }
    return entry.kind() == Kind.NUMBER
        ? Term.constant(name, Double.parseDouble(entry.value()))
        : assigned.getOrDefault(entry.key(), Term.name(name, formulas.bounds(entry)));
  }

  private Term call(String name) {
    String key = DeclaredNames.key(name);
    Optional<Entry> own = formulas.names.find(name);
    line.failIf(
        locals.containsKey(key) || own.filter(entry -> !entry.kind().isCalled()).isPresent(),
        name,
        "{} is not a function; a '*' may be missing, and a delayed value is delay(x,tau)",
        Line.quote(name));
    return own.isPresent()
        ? ownFunction(own.get())
        : switch (key) {
          case "if" -> conditional();
          case "delay" -> delay();
          case "sum" -> unrolledSum();
          case "shift" -> shift();
          default -> builtIn(name, key);
        };
  }

  private Term ownFunction(Entry function) {
    List<Term> arguments = arguments(function.name(), function.formals().size());
    reads.put(function.key(), function);
    if (part != null && formulas.properties.dependsOnTime(function)) {
      throw line.error(
          function.name(),
          "within 'int', a function must take t and each variable that it uses as an argument");
    }
    if (locals.containsKey(INDEX) && formulas.properties.hasSum(function)) {
      indexOverwriter = function.name();
    }
    if (assigned.isEmpty()
        || formulas.readsViaFunctions(line, List.of(function)).stream()
            .noneMatch(read -> assigned.containsKey(read.key()))) {
      Term call = Term.call(formulas.names.spelling(function), arguments);
      return Term.name(call.text(), formulas.bounds(function));
    }
    // It must see what the event has assigned so far, so it is inlined.
    Map<String, Term> bound = new HashMap<>();
    for (int i = 0; i < arguments.size(); i++) {
      bound.put(DeclaredNames.key(function.formals().get(i)), arguments.get(i));
    }
    return new FormulaParser(formulas, function.line(), function.value(), bound, assigned, depth)
        .parse()
        .term();
  }

  private Term builtIn(String name, String key) {
    if (XppautFunctions.arity(key) == 0) {
      throw line.error(name, Line.quote(name) + ": " + XppautFunctions.refusal(key));
    }
    boolean mayBeNaN = formulas.properties.mayBeNaN(words.firstArgument(), locals.keySet());
    List<Term> arguments = arguments(name, XppautFunctions.arity(key));
    if (key.equals("mod")) {
      guards.checkRemainder(arguments.get(0).bounds(), arguments.get(1).bounds());
    }
    return formulas.call(XppautFunctions.counterpart(key, arguments, mayBeNaN), arguments);
  }

  private List<Term> arguments(String function, int count) {
    List<Term> arguments = new ArrayList<>();
    words.expect("(");
    do {
      arguments.add(sum());
    } while (words.accept(","));
    words.expect(")");
    if (arguments.size() != count) {
      String wanted = count + (count == 1 ? " argument" : " arguments");
      throw line.error(
          function, "{} takes {}, not {}", Line.quote(function), wanted, arguments.size());
    }
    return arguments;
  }

  private Term conditional() {
    List<Term> parts = arguments("if", 1);
    for (String word : List.of("then", "else")) {
      words.expect(word);
      parts.addAll(arguments(word, 1));
    }
    return Term.call("if", parts);
  }

  private Term delay() {
    Entry state = firstArgumentName("delay");
    if (state.kind() != Kind.STATE) {
      throw line.error("delay", "'delay' takes a state, as XPPAUT keeps the past of nothing else");
    }
    if (part != null) {
      throw line.error("delay", "'delay' cannot stand within 'int'; give the delayed value a name");
    }
    Term lag = lastArgument();
    if (!formulas.options.allowsDelays()) {
      line.warn(
          "delay",
          "without '@ delay=LARGEST', XPPAUT ignores the lag and uses the present value, as does Lagwise");
      return value(state);
    }
    reads.put(state.key(), state);
    formulas.delayed.add(state.key());
    Term time = Term.name("t").apply("-", guards.lag(lag));
    return Term.name(formulas.names.spelling(state) + "(" + time.text() + ")");
  }

  private Term shift() {
    Entry first = firstArgumentName("shift");
    int offset = integer("shift", lastArgument());
    Optional<Entry> shifted = formulas.names.shifted(first, offset);
    line.failIf(
        shifted.isEmpty() || locals.containsKey(shifted.get().key()),
        "shift",
        "this 'shift' by {} leaves the names of its kind, or lands on one that an argument hides",
        offset);
    return value(shifted.get());
  }

  private Entry firstArgumentName(String function) {
    words.expect("(");
    String name = words.expectName();
    if (locals.containsKey(DeclaredNames.key(name)) || !words.accept(",")) {
      throw line.error(
          function, "the first argument of '" + function + "' must be one of the model's names");
    }
    return formulas.names.get(line, name);
  }

  private Term lastArgument() {
    Term term = sum();
    words.expect(")");
    return term;
  }

  private Term unrolledSum() {
    if (locals.containsKey(INDEX)) {
      throw line.error(
          "sum", "a 'sum' within a sum is not supported, as XPPAUT gives both one index");
    }
    List<Term> bounds = arguments("sum", 2);
    int first = integer("sum", bounds.get(0));
    int last = integer("sum", bounds.get(1));
    line.failIf(last < first, "sum", "this 'sum' ends before it begins");
    words.expect("of");
    int body = words.position();
    Term total = summand(body, first);
    for (long i = first + 1L; i <= last; i++) {
      total = apply(total, "+", summand(body, i));
    }
    locals.remove(INDEX);
    return total;
  }

  private Term summand(int body, long index) {
    words.returnTo(body);
    locals.put(INDEX, Term.number(Long.toString(index)));
    Term term = arguments("of", 1).get(0);
    indexOverwriter = "";
    formulas.countWork(line, 50L * (words.position() - body));
    return term;
  }

  private int integer(String function, Term term) {
    String template =
        "'{}' needs a plain number, but has {}; use numbers, i' and + - * /, and 'number' in place of 'par'";
    line.failIf(Double.isNaN(term.value()), function, template, function, Line.quote(term.text()));
    return (int) term.value();
  }
}
