package lagwise.solver.internal.past;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Derivatives;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.internal.tile.Hoister;

/**
 * Separates an integrand into terms {@code c(t) k(s) g(t - s)}, where s is the age. The kernel k
 * and the signal g then need approximating only once. What does not separate joins the kernel.
 *
 * <p>The integrand is in terms of rows, except that {@code PAST(state, offset)} is a state at the
 * time {@code t - s - offset}.
 */
final class Integrand {
  /** What a node varies with, as bits. */
  private static final int AGE = 1;

  private static final int PAST = 2;
  private static final int PRESENT = 4;
  private static final int MAX_TERMS = 16;

  /** In the kernel {@link Variable#AGE} is the age, and in the signal it is the past time. */
  record Term(Expr coefficient, Expr kernel, Expr signal) {
    Term times(Term other) {
      return new Term(
          Algebra.product(coefficient, other.coefficient),
          Algebra.product(kernel, other.kernel),
          Algebra.product(signal, other.signal));
    }
  }

  private final Hoister hoister;
  private final Map<Expr, Integer> variation = new HashMap<>();
  private final Set<Expr> linear = new HashSet<>();

  /** Functions of the age alone, without the times that cancel in them. */
  private final Map<Expr, Expr> ofAge = new HashMap<>();

  final List<Term> terms;

  Integrand(Expr integrand, Hoister hoister) {
    this.hoister = hoister;
    Map<Expr, List<Term>> separated = new HashMap<>();
    for (Expr node : Exprs.postOrder(List.of(integrand), part -> part.is(Op.PAST))) {
      variation.put(node, classify(node));
      if (variesWith(node) == AGE) {
        ofAge.put(node, Exprs.substitute(node, Map.of(Variable.TIME, Constant.ZERO)));
      }
      separated.put(node, separate(node, separated));
    }
    terms = Objects.requireNonNull(separated.get(integrand));
  }

  /** Returns each pair of a function of the age and one of the past within a term's kernel. */
  List<Term> inseparableParts(Term term) {
    Set<Expr> kernels = new LinkedHashSet<>(List.of(Constant.ONE));
    Set<Expr> signals = new LinkedHashSet<>();
    Predicate<Expr> isPast = node -> variation.getOrDefault(node, 0) == PAST;
    for (Expr node : Exprs.postOrder(List.of(term.kernel), isPast.or(ofAge::containsValue))) {
      if (isPast.test(node)) {
        signals.add(asSignal(node));
      } else if (ofAge.containsValue(node)) {
        kernels.add(node);
      }
    }
    if (!signals.isEmpty() && !term.signal.equals(Constant.ONE)) {
      signals.add(term.signal);
    }
    return signals.stream()
        .flatMap(signal -> kernels.stream().map(kernel -> new Term(Constant.ONE, kernel, signal)))
        .toList();
  }

  private int variesWith(Expr node) {
    return Objects.requireNonNull(variation.get(node));
  }

  private int classify(Expr node) {
    if (node.is(Op.PAST)) {
      return PAST;
    }
    if (node.equals(Variable.AGE) || node.equals(Variable.TIME)) {
      linear.add(node);
      return node.equals(Variable.AGE) ? AGE : PRESENT;
    }
    if (hoister.isInvariant(node)) {
      linear.add(node);
      return 0;
    }
    List<Expr> parts = node.arguments();
    int all = parts.isEmpty() ? PRESENT : 0;
    for (Expr part : parts) {
      all |= variesWith(part);
    }
    if (parts.isEmpty() || !linear.containsAll(parts)) {
      return all;
    }
    boolean scales = variesWith(parts.get(parts.size() - 1)) == 0;
    if (node.is(Op.ADD)
        || node.is(Op.SUBTRACT)
        || node.is(Op.NEGATE)
        || (node.is(Op.DIVIDE) && scales)
        || (node.is(Op.MULTIPLY) && (scales || variesWith(parts.get(0)) == 0))) {
      linear.add(node);
      return isPure(all) ? all : classifyLinear(node, all);
    }
    boolean compares = node.is(Op.LESS) || node.is(Op.LESS_OR_EQUAL);
    return compares && !isPure(all) ? classifyLinear(parts.get(0).minus(parts.get(1)), all) : all;
  }

  private static int classifyLinear(Expr node, int otherwise) {
    Expr byTime = Derivatives.of(node, Variable.TIME);
    Expr byAge = Derivatives.of(node, Variable.AGE);
    return Algebra.isZero(byTime) ? AGE : byTime.equals(Algebra.negation(byAge)) ? PAST : otherwise;
  }

  private static boolean isPure(int variation) {
    return Integer.bitCount(variation) <= 1;
  }

  private List<Term> separate(Expr node, Map<Expr, List<Term>> separated) {
    List<Term> whole = Algebra.isZero(node) ? List.of() : List.of(factor(node));
    if (isPure(variesWith(node)) || !(((Apply) node).operator() instanceof Op op)) {
      return whole;
    }
    Expr first = node.argument(0);
    Expr last = node.arguments().get(node.arguments().size() - 1);
    List<List<Term>> parts = Exprs.valuesOf(separated, node.arguments());
    List<Term> minus = List.of(new Term(Expr.number(-1), Constant.ONE, Constant.ONE));
    List<Term> terms =
        switch (op) {
          case ADD -> sum(parts.get(0), parts.get(1));
          case SUBTRACT -> sum(parts.get(0), product(minus, parts.get(1)));
          case NEGATE -> product(minus, parts.get(0));
          case MULTIPLY -> product(parts.get(0), parts.get(1));
          case DIVIDE ->
              product(parts.get(0), List.of(as(variesWith(last), Constant.ONE.dividedBy(last))));
          case IF ->
              isPure(variesWith(first))
                  ? sum(where(first, true, parts.get(1)), where(first, false, parts.get(2)))
                  : whole;
          default -> whole;
        };
    return terms.size() <= MAX_TERMS ? terms : whole;
  }

  private Term factor(Expr node) {
    return as(variesWith(node), node);
  }

  private Term as(int variation, Expr node) {
    return switch (variation) {
      case 0, PRESENT -> new Term(node, Constant.ONE, Constant.ONE);
      case PAST -> new Term(Constant.ONE, Constant.ONE, asSignal(node));
      default -> new Term(Constant.ONE, Exprs.substitute(node, ofAge), Constant.ONE);
    };
  }

  private static Expr asSignal(Expr node) {
    return Exprs.substitute(
        node, Map.of(Variable.TIME, Constant.ZERO, Variable.AGE, Variable.AGE.negated()));
  }

  private List<Term> where(Expr condition, boolean holds, List<Term> terms) {
    Term test = as(variesWith(condition), holds ? condition : condition.not());
    return terms.stream()
        .map(
            term ->
                new Term(
                    test.coefficient.select(term.coefficient, Constant.ZERO),
                    test.kernel.select(term.kernel, Constant.ZERO),
                    test.signal.select(term.signal, Constant.ZERO)))
        .toList();
  }

  private static List<Term> sum(List<Term> a, List<Term> b) {
    return Stream.concat(a.stream(), b.stream()).toList();
  }

  private static List<Term> product(List<Term> a, List<Term> b) {
    return a.stream().flatMap(left -> b.stream().map(left::times)).toList();
  }
}
