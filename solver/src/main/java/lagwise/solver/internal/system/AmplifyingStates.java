package lagwise.solver.internal.system;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.spi.system.DelaySystem;
import lagwise.solver.spi.system.Digraphs;

/**
 * Finds the states that can grow exponentially, and so amplify an absolute error made while they
 * were tiny. Such a state lies on a positive feedback loop: a cycle of terms of derivatives, each
 * of which is proportional to a state and not provably negative.
 *
 * <p>A parameter is assumed to be positive, as a modeller's rates are.
 */
final class AmplifyingStates {
  private enum Sign {
    POSITIVE,
    NEGATIVE,
    EITHER;

    Sign times(Sign other) {
      return this == EITHER || other == EITHER ? EITHER : this == other ? POSITIVE : NEGATIVE;
    }

    Sign or(Sign other) {
      return this == other ? this : EITHER;
    }
  }

  /** A node of the expression tree, with the sign that it has in some derivative. */
  private static final class Term {
    final Expr node;
    final Sign sign;
    final List<Term> factors = new ArrayList<>();

    Term(Expr node, Sign sign) {
      this.node = node;
      this.sign = sign;
    }
  }

  private final Equations equations;
  private final Set<Expr> changing;
  private final Map<Expr, Sign> signs;
  private final Map<List<Object>, Term> terms = new HashMap<>();
  private final Deque<Term> pending = new ArrayDeque<>();

  private AmplifyingStates(Equations equations) {
    this.equations = equations;
    changing = Exprs.dependents(equations.derivatives, equations::changes);
    signs = Exprs.fold(equations.derivatives, this::sign);
  }

  static int[] amplifyingStates(Equations equations) {
    int states = equations.modelledStates;
    if (equations.system.javaRhs().isPresent()) {
      return IntStream.range(0, states).toArray();
    }
    AmplifyingStates graph = new AmplifyingStates(equations);
    List<Term> gains =
        IntStream.range(0, states)
            .mapToObj(state -> graph.term(Variable.state(state), Sign.POSITIVE))
            .toList();
    while (!graph.pending.isEmpty()) {
      graph.linkFactors(graph.pending.remove());
    }
    Set<Term> cyclic = Digraphs.onOrBetweenCycles(gains, term -> term.factors);
    return IntStream.range(0, states).filter(state -> cyclic.contains(gains.get(state))).toArray();
  }

  private Term term(Expr node, Sign sign) {
    return terms.computeIfAbsent(
        List.of(node, sign),
        absent -> {
          pending.add(new Term(node, sign));
          return pending.getLast();
        });
  }

  private void linkFactors(Term term) {
    if (term.node instanceof Variable variable
        && variable.kind() == Variable.Kind.STATE
        && term.sign == Sign.POSITIVE) {
      link(term, equations.derivatives.get(variable.index()), Sign.POSITIVE);
    }
    if (!(term.node instanceof Apply node && node.operator() instanceof Op op)) {
      return;
    }
    Expr a = node.argument(0);
    Expr b = node.argument(node.arguments().size() - 1);
    switch (op) {
      case ADD, SUBTRACT, MIN, MAX, IF -> {
        link(term, op == Op.IF ? node.argument(1) : a, Sign.POSITIVE);
        link(term, b, op == Op.SUBTRACT ? Sign.NEGATIVE : Sign.POSITIVE);
      }
      case MULTIPLY -> {
        link(term, a, signOf(b));
        link(term, b, signOf(a));
      }
      case DIVIDE -> link(term, a, signOf(b));
      case NEGATE -> link(term, a, Sign.NEGATIVE);
      case PAST, PAST_INTEGRAL, ABS, SQRT, POWER, ERF, TANH, SINH, ATAN ->
          link(term, a, Sign.POSITIVE);
      default -> {}
    }
  }

  private void link(Term user, Expr node, Sign sign) {
    if (sign == Sign.EITHER) {
      link(user, node, Sign.POSITIVE);
      link(user, node, Sign.NEGATIVE);
    } else if (changing.contains(node)) {
      user.factors.add(term(node, sign.times(user.sign)));
    }
  }

  private Sign signOf(Expr node) {
    return Objects.requireNonNull(signs.get(node));
  }

  private Sign sign(Expr node, List<Sign> parts) {
    if (node instanceof Constant constant) {
      return constant.value() < 0 ? Sign.NEGATIVE : Sign.POSITIVE;
    }
    Sign unknown = changing.contains(node) ? Sign.EITHER : Sign.POSITIVE;
    if (!(node instanceof Apply apply && apply.operator() instanceof Op op)) {
      return isNonnegativeState(node) ? Sign.POSITIVE : unknown;
    }
    Sign a = parts.get(0);
    Sign b = parts.get(parts.size() - 1);
    return switch (op) {
      case MULTIPLY, DIVIDE -> a.times(b);
      case NEGATE -> a.times(Sign.NEGATIVE);
      case PAST, PAST_INTEGRAL -> a;
      case EXP, ABS, SQRT, COSH -> Sign.POSITIVE;
      case ADD -> a.or(b) == Sign.EITHER ? unknown : a;
      default -> unknown;
    };
  }

  private boolean isNonnegativeState(Expr node) {
    List<DelaySystem.State> states = equations.system.states();
    return node instanceof Variable variable
        && variable.kind() == Variable.Kind.STATE
        && variable.index() < states.size()
        && states.get(variable.index()).nonnegative();
  }
}
