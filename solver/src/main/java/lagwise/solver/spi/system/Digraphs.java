package lagwise.solver.spi.system;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** Searches of directed graphs. None recurses, so a graph may be of any depth. */
public final class Digraphs {
  private Digraphs() {}

  /** Returns the nodes that the roots reach, each after its successors if there is no cycle. */
  public static <T> List<T> postOrder(Collection<T> roots, Function<T, Collection<T>> successors) {
    return postOrder(roots, successors, new HashSet<>());
  }

  private static <T> List<T> postOrder(
      Collection<T> roots, Function<T, Collection<T>> successors, Set<T> visited) {
    List<T> order = new ArrayList<>();
    Deque<T> path = new ArrayDeque<>();
    Deque<Iterator<T>> edges = new ArrayDeque<>(List.of(roots.iterator()));
    while (!path.isEmpty() || edges.getFirst().hasNext()) {
      if (edges.getFirst().hasNext()) {
        T next = edges.getFirst().next();
        if (visited.add(next)) {
          path.push(next);
          edges.push(successors.apply(next).iterator());
        }
      } else {
        edges.pop();
        order.add(path.pop());
      }
    }
    return order;
  }

  /**
   * Returns the strongly connected components, by the Kosaraju-Sharir algorithm (Sharir 1981).
   * Edges between components lead from earlier to later ones.
   */
  public static <T> List<List<T>> components(
      Collection<T> nodes, Function<T, Collection<T>> successors) {
    List<T> order = postOrder(nodes, successors);
    Collections.reverse(order);
    Function<T, Collection<T>> predecessors = transpose(order, successors);
    Set<T> assigned = new HashSet<>();
    List<List<T>> components = new ArrayList<>();
    for (T node : order) {
      if (!assigned.contains(node)) {
        components.add(postOrder(List.of(node), predecessors, assigned));
      }
    }
    return components;
  }

  /** Returns the nodes that lie on a cycle, or on a path from one cycle to another. */
  public static <T> Set<T> onOrBetweenCycles(
      Collection<T> nodes, Function<T, Collection<T>> successors) {
    List<T> cyclic = new ArrayList<>();
    for (List<T> component : components(nodes, successors)) {
      T first = component.get(0);
      if (component.size() > 1 || successors.apply(first).contains(first)) {
        cyclic.add(first);
      }
    }
    return new HashSet<>(postOrder(cyclic, transpose(postOrder(cyclic, successors), successors)));
  }

  private static <T> Function<T, Collection<T>> transpose(
      Collection<T> nodes, Function<T, Collection<T>> successors) {
    Map<T, Collection<T>> predecessors = new HashMap<>();
    for (T node : nodes) {
      for (T next : successors.apply(node)) {
        predecessors.computeIfAbsent(next, absent -> new ArrayList<>()).add(node);
      }
    }
    return node -> predecessors.getOrDefault(node, List.of());
  }
}
