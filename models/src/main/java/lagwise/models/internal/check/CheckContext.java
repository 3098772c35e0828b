package lagwise.models.internal.check;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.internal.arrays.ElementBinding;
import lagwise.models.internal.arrays.IndexValues;
import lagwise.models.internal.arrays.IndexVariable;
import lagwise.models.internal.arrays.MatrixValues;
import lagwise.models.internal.syntax.Limits;
import lagwise.models.internal.syntax.Node;
import lagwise.models.internal.syntax.Source;
import lagwise.models.internal.syntax.Token;
import lagwise.solver.BadInputException;

/**
 * The mutable state of checking one text: its warnings, the current values of its indices, the
 * delayed values in it, and the counts that limit how far it may expand.
 */
final class CheckContext {
  private static final int MAX_WARNINGS = 50;
  private static final int DELAY_BIT = 1 << 30;

  /** How much each array element, and each term of a sum, raises the limit on expansion. */
  private static final int EXPANSION_OF_ELEMENT = 10_000;

  private static final int EXPANSION_OF_TERM = 100;

  private final Source source;
  private final List<Diagnostic> diagnostics = new ArrayList<>();
  private final IdentityHashMap<Token, Diagnostic> lastWarnings = new IdentityHashMap<>();
  final IndexValues indexValues = new IndexValues();
  private final IdentityHashMap<Token, MatrixValues> matrices = new IdentityHashMap<>();
  private final Set<String> used = new HashSet<>();
  private final Map<Expr, Token> delaySites = new LinkedHashMap<>();
  private final Map<Expr, Supplier<String>> indicesOfTimes = new HashMap<>();
  private final Map<Expr, Integer> kindsBelow = new HashMap<>();
  private long expansion;
  private long maxExpansion = Limits.EXPANSION;
  private double arrayOperations;

  CheckContext(Source source) {
    this.source = source;
  }

  BadInputException error(Token at, String message) {
    return source.error(at, message);
  }

  BadInputException error(Token at, String template, Object... arguments) {
    return source.error(at, template, arguments);
  }

  void failIf(boolean wrong, Token at, String template, Object... arguments) {
    source.failIf(wrong, at, template, arguments);
  }

  /** Returns the error for names that are defined in terms of each other. */
  BadInputException cycle(Token at, List<String> names) {
    String shown = String.join(" -> ", names.subList(0, Math.min(names.size(), 10)));
    String path = shown + (names.size() > 10 ? " -> ... -> " : " -> ") + names.get(0);
    return error(at, "'{}' is defined in terms of itself: {}", names.get(0), path);
  }

  /** Warns at a token, and does not repeat that for each array element or term of a sum. */
  void warn(Token at, Code code, String template, Object... arguments) {
    Diagnostic warning = code.of(template, arguments);
    if (warning.equals(lastWarnings.put(at, warning))) {
      return;
    }
    if (diagnostics.size() < MAX_WARNINGS) {
      diagnostics.add(new Diagnostic(code, source.report(at, warning.message())));
    } else if (diagnostics.size() == MAX_WARNINGS) {
      diagnostics.add(source.moreWarnings());
    }
  }

  List<Diagnostic> diagnostics() {
    return List.copyOf(diagnostics);
  }

  /** Applies a function to a statement's right-hand side, with its indices bound to one element. */
  <T> T evaluateAt(ElementBinding instance, Function<Node, T> work) {
    if (instance.selection().shape().rank() > 0) {
      maxExpansion += EXPANSION_OF_ELEMENT;
    }
    instance.selection().bind(instance.position(), indexValues);
    T result = work.apply(instance.binding().value());
    instance.selection().release(indexValues);
    return result;
  }

  void countTerm() {
    maxExpansion += EXPANSION_OF_TERM;
  }

  /** Counts a statement's operations against the limit, before its arrays and sums are unrolled. */
  void countOperations(Token at, double operations) {
    arrayOperations += operations;
    checkOperations(at, arrayOperations);
  }

  void checkOperations(Token at, double operations) {
    if (operations > Limits.ARRAY_OPERATIONS) {
      throw source.error(
          at, "writing out the arrays and sums takes more than the limit of 20,000,000 operations");
    }
  }

  void putMatrix(Token file, MatrixValues values) {
    matrices.put(file, values);
  }

  MatrixValues matrix(Node node) {
    MatrixValues values = matrices.get(node.token());
    if (values == null) {
      throw source.error(
          node.token(),
          "a matrix gives the values of an array with one or two indices, as in: param C[a, b] = matrix(\"FILE\")");
    }
    return values;
  }

  void markUsed(String name) {
    used.add(name);
  }

  boolean isUsed(String name) {
    return used.contains(name);
  }

  void recordDelay(Expr past, Token site, Collection<IndexVariable> indices) {
    delaySites.putIfAbsent(past, site);
    Expr time = past.argument(1);
    if (!indices.isEmpty() && !indicesOfTimes.containsKey(time)) {
      IndexValues then = indexValues.copy();
      indicesOfTimes.put(time, () -> then.when(indices));
    }
  }

  /** Returns {@code " when i = 3"} for the indices at a delay's first use, or nothing. */
  String whenDelayed(Expr past) {
    return indicesOfTimes.getOrDefault(past.argument(1), () -> "").get();
  }

  /** Returns the delayed values that were written in this text, whether or not they are used. */
  Set<Expr> delays() {
    return delaySites.keySet();
  }

  /** Returns an error that points at a delayed value, if that was written in this text. */
  BadInputException errorAtDelay(Expr past, String template, Object... arguments) {
    Token site = delaySites.get(past);
    Message message = Message.of(template, arguments);
    return site == null ? source.error(message.toString()) : error(site, "{}", message);
  }

  /** Returns whether a variable of this kind occurs in an expression. */
  boolean uses(Expr expr, Variable.Kind kind) {
    return (kindsIn(expr) & bit(kind)) != 0;
  }

  boolean hasDelay(Expr expr) {
    return (kindsIn(expr) & DELAY_BIT) != 0;
  }

  /** Returns a bit mask of the kinds of variable in an expression, and {@link #DELAY_BIT}. */
  private int kindsIn(Expr expr) {
    if (!(expr instanceof Apply)) {
      return ownKinds(expr);
    }
    Integer known = kindsBelow.get(expr);
    if (known != null) {
      return known;
    }
    for (Expr node : Exprs.postOrder(List.of(expr), kindsBelow::containsKey)) {
      if (!kindsBelow.containsKey(node)) {
        int kinds = ownKinds(node);
        for (int below : Exprs.valuesOf(kindsBelow, node.arguments())) {
          kinds |= below;
        }
        kindsBelow.put(node, kinds);
      }
    }
    return kindsBelow.getOrDefault(expr, 0);
  }

  private static int ownKinds(Expr node) {
    if (node instanceof Variable variable) {
      return bit(variable.kind());
    }
    if (Delays.isDistributed(node)) {
      return DELAY_BIT | bit(Variable.Kind.STATE);
    }
    return node.is(Op.PAST) ? DELAY_BIT : 0;
  }

  @SuppressWarnings("EnumOrdinal") // The bits never leave this object.
  private static int bit(Variable.Kind kind) {
    return 1 << (kind == Variable.Kind.DERIVATIVE ? Variable.Kind.STATE : kind).ordinal();
  }

  /** Returns an expression's nodes, counting them against the limit on expansion. */
  List<Expr> expand(Expr expr, Predicate<Expr> opaque) {
    List<Expr> nodes = Exprs.postOrder(List.of(expr), opaque);
    expansion += nodes.size();
    long limit = Math.min(maxExpansion, Limits.ARRAY_OPERATIONS);
    if (expansion > limit) {
      throw source.error(
          "writing out the functions and delayed expressions takes more than the limit of "
              + String.format(Locale.ROOT, "%,d operations", limit));
    }
    return nodes;
  }

  /** Applies {@link Delays#pushDown} as the solver will, but fails at the limit on expansion. */
  List<Expr> pushDown(List<Expr> roots) {
    return Exprs.rewrite(
        roots,
        node -> {
          if (!node.is(Op.PAST)) {
            return node;
          }
          expand(node, part -> false);
          return Delays.pushDown(List.of(node), variable -> false).get(0);
        });
  }
}
