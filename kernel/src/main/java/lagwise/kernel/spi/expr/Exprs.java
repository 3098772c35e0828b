package lagwise.kernel.spi.expr;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/** Walks over expressions, visiting each distinct node once and without recursion. */
public final class Exprs {
  private Exprs() {}

  /** Returns the distinct nodes, each after its arguments. */
  public static List<Expr> postOrder(Collection<? extends Expr> roots) {
    return postOrder(roots, node -> false);
  }

  /** Returns the distinct nodes, each after its arguments, not descending into opaque ones. */
  public static List<Expr> postOrder(Collection<? extends Expr> roots, Predicate<Expr> opaque) {
    List<Expr> order = new ArrayList<>();
    Set<Expr> visited = new HashSet<>();
    walk(roots, visited::add, opaque, order::add);
    return order;
  }

  /** Visits each node that is new, after its arguments, unless it is opaque. */
  private static void walk(
      Collection<? extends Expr> roots,
      Predicate<Expr> isNew,
      Predicate<Expr> opaque,
      Consumer<Expr> visit) {
    // The stack from the root to the current node, and how many arguments of each were entered.
    Expr[] path = new Expr[16];
    int[] entered = new int[path.length];
    for (Expr root : roots) {
      int depth = 0;
      for (Expr next = root; next != null || depth > 0; ) {
        if (next != null && isNew.test(next)) {
          if (depth == path.length) {
            path = Arrays.copyOf(path, 2 * depth);
            entered = Arrays.copyOf(entered, 2 * depth);
          }
          entered[depth] = opaque.test(next) ? Integer.MAX_VALUE : 0;
          path[depth++] = next;
        }
        next = null;
        if (depth > 0) {
          List<Expr> arguments = path[depth - 1].arguments();
          if (entered[depth - 1] < arguments.size()) {
            next = arguments.get(entered[depth - 1]++);
          } else {
            visit.accept(path[--depth]);
          }
        }
      }
    }
  }

  /** Computes a value for every node from the node and its arguments' values. */
  public static <T> Map<Expr, T> fold(
      Collection<? extends Expr> roots, BiFunction<Expr, List<T>, T> rule) {
    Map<Expr, T> values = new HashMap<>();
    Consumer<Expr> visit =
        node -> values.put(node, rule.apply(node, valuesOf(values, node.arguments())));
    walk(roots, node -> !values.containsKey(node), node -> false, visit);
    return values;
  }

  /** Rebuilds expressions from the leaves up, passing each rebuilt node through the rule. */
  public static List<Expr> rewrite(List<? extends Expr> roots, UnaryOperator<Expr> rule) {
    return valuesOf(
        fold(roots, (node, arguments) -> rule.apply(withArguments(node, arguments))), roots);
  }

  public static Expr rewrite(Expr root, UnaryOperator<Expr> rule) {
    return rewrite(List.of(root), rule).get(0);
  }

  /** Replaces the nodes that are keys. What they are replaced by is not searched again. */
  public static List<Expr> substitute(
      List<? extends Expr> roots, Map<? extends Expr, ? extends Expr> replacements) {
    if (replacements.isEmpty()) {
      return new ArrayList<>(roots);
    }
    Map<Expr, Expr> values = new HashMap<>();
    Consumer<Expr> visit =
        node -> {
          Expr value = replacements.get(node);
          values.put(
              node,
              value != null ? value : withArguments(node, valuesOf(values, node.arguments())));
        };
    walk(roots, node -> !values.containsKey(node), replacements::containsKey, visit);
    return valuesOf(values, roots);
  }

  public static Expr substitute(Expr root, Map<? extends Expr, ? extends Expr> replacements) {
    return substitute(List.of(root), replacements).get(0);
  }

  /** Returns the nodes that match, and all nodes that depend on one. */
  public static Set<Expr> dependents(Collection<? extends Expr> roots, Predicate<Expr> wanted) {
    Set<Expr> found = new HashSet<>();
    for (Expr node : postOrder(roots)) {
      boolean depends = wanted.test(node);
      for (Expr argument : node.arguments()) {
        depends |= found.contains(argument);
      }
      if (depends) {
        found.add(node);
      }
    }
    return found;
  }

  public static boolean contains(Expr root, Predicate<Expr> wanted) {
    return !dependents(List.of(root), wanted).isEmpty();
  }

  /** Returns the node with other arguments. */
  public static Expr withArguments(Expr node, List<Expr> arguments) {
    return node instanceof Apply apply && !arguments.equals(apply.arguments())
        ? Apply.of(apply.operator(), arguments)
        : node;
  }

  /** Returns the values of these keys, which must all be there. */
  public static <T> List<T> valuesOf(Map<Expr, T> values, List<? extends Expr> keys) {
    List<T> result = new ArrayList<>(keys.size());
    for (Expr key : keys) {
      result.add(Objects.requireNonNull(values.get(key)));
    }
    return result;
  }
}
