package lagwise.solver.internal.system;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;

/**
 * Finds the links of a system with many constant delays. A link is a term w y(t - d) whose weight
 * and delay are constant during a run. Sums of links are evaluated from a table, where other delays
 * each have their own code, cache and discontinuities.
 */
public final class Network {
  /** With more distinct delays than this, their sums in pairs are too many to end steps on. */
  private static final int MAX_SEPARATE_DELAYS = 62;

  /** Bounds the terms of a sum that uses its own parts many times over. */
  private static final int MAX_TERMS = 1 << 16;

  /** The term {@code weight * state(time)}, where the time is t - delay. */
  public record Link(Expr weight, int state, Expr time, Expr delay) {}

  /** The delay of each time that links read. */
  private final Map<Expr, Expr> times = new HashMap<>();

  /** How many links each sum of links has. */
  private final Map<Expr, Integer> termCounts = new HashMap<>();

  private final Set<Expr> varying = new HashSet<>();

  /** Searches the derivatives and, if those form a network, the other expressions too. */
  Network(Equations equations) {
    if (equations.lagTimes.size() <= MAX_SEPARATE_DELAYS || hasSwitchingHistory(equations)) {
      return;
    }
    List<Expr> nodes = Exprs.postOrder(equations.derivatives);
    // A neutral equation needs each jump of the derivative to be tracked through each delay.
    if (nodes.stream().noneMatch(Delays::isDerivative)) {
      nodes.forEach(node -> classify(node, equations));
    }
    if (times.size() > MAX_SEPARATE_DELAYS) {
      Exprs.postOrder(equations.observed()).forEach(node -> classify(node, equations));
    } else {
      times.clear();
      termCounts.clear();
    }
    varying.clear();
  }

  public boolean isEmpty() {
    return times.isEmpty();
  }

  /** Returns how many distinct delays the links have. */
  public int delayCount() {
    return times.size();
  }

  /** Returns whether values at this delayed time are read by links. */
  public boolean hasTime(Expr time) {
    return times.containsKey(time);
  }

  /** Returns whether a node is a link or a sum of links. */
  public boolean isSum(Expr node) {
    return termCounts.containsKey(node);
  }

  /** Returns the links of such a node. */
  public List<Link> links(Expr sum) {
    record Part(Expr node, Expr factor) {}
    List<Link> links = new ArrayList<>();
    Deque<Part> pending = new ArrayDeque<>(List.of(new Part(sum, Constant.ONE)));
    while (!pending.isEmpty()) {
      Part part = pending.pop();
      Expr node = part.node;
      Expr a = node.arguments().get(0);
      Expr b = node.arguments().get(node.arguments().size() - 1);
      if (node.is(Op.PAST)) {
        links.add(
            new Link(part.factor, ((Variable) a).index(), b, Objects.requireNonNull(times.get(b))));
      } else if (node.is(Op.MULTIPLY)) {
        pending.push(new Part(isSum(a) ? a : b, Algebra.product(part.factor, isSum(a) ? b : a)));
      } else if (node.is(Op.DIVIDE)) {
        pending.push(new Part(a, Algebra.quotient(part.factor, b)));
      } else {
        if (isSum(b)) {
          pending.push(new Part(b, node.is(Op.ADD) ? part.factor : Algebra.negation(part.factor)));
        }
        if (isSum(a) && !node.is(Op.NEGATE)) {
          pending.push(new Part(a, part.factor));
        }
      }
    }
    return links;
  }

  /** Each link would need its own event function for a switch in the history that it reads. */
  private static boolean hasSwitchingHistory(Equations equations) {
    List<Expr> histories = equations.recorded.stream().map(equations.histories::get).toList();
    return Exprs.dependents(histories, Variable.TIME::equals).stream()
        .anyMatch(Equations::isSwitch);
  }

  /** Classifies a node whose arguments have been classified. */
  private void classify(Expr node, Equations equations) {
    List<Expr> arguments = node.arguments();
    boolean varies = equations.changes(node) || node.equals(Variable.AGE);
    for (Expr argument : arguments) {
      varies |= varying.contains(argument);
    }
    if (varies) {
      varying.add(node);
      int terms = arguments.isEmpty() ? 0 : countTerms(node);
      if (terms > 0 && terms <= MAX_TERMS) {
        termCounts.put(node, terms);
      }
    }
  }

  private int countTerms(Expr node) {
    Expr a = node.arguments().get(0);
    Expr b = node.arguments().get(node.arguments().size() - 1);
    if (node.is(Op.PAST)) {
      Optional<Expr> delay =
          Delays.isDerivative(a) ? Optional.empty() : Delays.delay(b, this::isConstant);
      delay.ifPresent(found -> times.put(b, found));
      return delay.isPresent() ? 1 : 0;
    }
    int left = termCounts.getOrDefault(a, 0);
    int right = termCounts.getOrDefault(b, 0);
    if (node.is(Op.ADD) || node.is(Op.SUBTRACT)) {
      return (left > 0 || Algebra.isZero(a)) && (right > 0 || Algebra.isZero(b)) ? left + right : 0;
    }
    // A factor of a whole sum stays outside it, where it costs one multiplication.
    boolean scalesLeft = left == 1 && (node.is(Op.NEGATE) || !varying.contains(b));
    boolean scalesRight = right == 1 && node.is(Op.MULTIPLY) && !varying.contains(a);
    boolean scales = node.is(Op.MULTIPLY) || node.is(Op.DIVIDE) || node.is(Op.NEGATE);
    return scales && (scalesLeft || scalesRight) ? 1 : 0;
  }

  private boolean isConstant(Expr expr) {
    return !Exprs.contains(expr, varying::contains);
  }
}
