package lagwise.analysis.stability.internal.lags;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;

/** Separates an integrand into a sum of weights of the age times functions of the states. */
final class IntegrandSeparation {
  private static final int MAX_TERMS = 1000;

  /** In the value, the age occurs only in the time arguments of delayed states. */
  record Term(Expr weight, Expr value) {}

  private IntegrandSeparation() {}

  /** Returns the terms, or none if the age and the states cannot be told apart. */
  static List<Term> of(Expr integrand) {
    Set<Expr> stateDependent = Exprs.dependents(List.of(integrand), Delays::isTimeVarying);
    Map<Expr, List<Term>> terms =
        Exprs.fold(List.of(integrand), (node, operands) -> terms(node, operands, stateDependent));
    return Objects.requireNonNull(terms.get(integrand));
  }

  private static List<Term> terms(Expr node, List<List<Term>> operands, Set<Expr> stateDependent) {
    if (node.is(Op.PAST)
        || (!node.equals(Variable.AGE)
            && operands.stream().allMatch(IntegrandSeparation::isValue))) {
      return List.of(new Term(Constant.ONE, node));
    }
    if (!stateDependent.contains(node)) {
      return List.of(new Term(node, Constant.ONE));
    }
    if (operands.contains(List.<Term>of()) || !(((Apply) node).operator() instanceof Op op)) {
      return List.of();
    }
    List<Term> a = operands.get(0);
    List<Term> b = operands.get(operands.size() - 1);
    Expr first = node.arguments().get(0);
    return switch (op) {
      case ADD -> sum(a, b);
      case SUBTRACT -> sum(a, withValues(b, Expr::negated));
      case NEGATE -> withValues(a, Expr::negated);
      case MULTIPLY -> product(a, b, Algebra::product);
      case DIVIDE -> b.size() == 1 ? product(a, b, Algebra::quotient) : List.of();
      case IF -> {
        UnaryOperator<Expr> then = part -> first.select(part, Constant.ZERO);
        UnaryOperator<Expr> otherwise = part -> first.select(Constant.ZERO, part);
        if (isValue(a)) {
          yield sum(withValues(operands.get(1), then), withValues(b, otherwise));
        }
        yield stateDependent.contains(first)
            ? List.of()
            : sum(withWeights(operands.get(1), then), withWeights(b, otherwise));
      }
      default -> List.of();
    };
  }

  private static boolean isValue(List<Term> terms) {
    return terms.size() == 1 && terms.get(0).weight.equals(Constant.ONE);
  }

  private static List<Term> sum(List<Term> a, List<Term> b) {
    return a.size() + b.size() > MAX_TERMS
        ? List.of()
        : Stream.concat(a.stream(), b.stream()).toList();
  }

  private static List<Term> product(List<Term> a, List<Term> b, BinaryOperator<Expr> times) {
    if (a.size() * b.size() > MAX_TERMS) {
      return List.of();
    }
    List<Term> terms = new ArrayList<>();
    for (Term x : a) {
      for (Term y : b) {
        terms.add(new Term(times.apply(x.weight, y.weight), times.apply(x.value, y.value)));
      }
    }
    return terms;
  }

  private static List<Term> withValues(List<Term> terms, UnaryOperator<Expr> change) {
    return terms.stream().map(term -> new Term(term.weight, change.apply(term.value))).toList();
  }

  private static List<Term> withWeights(List<Term> terms, UnaryOperator<Expr> change) {
    return terms.stream().map(term -> new Term(change.apply(term.weight), term.value)).toList();
  }
}
