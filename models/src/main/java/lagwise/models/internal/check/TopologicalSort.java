package lagwise.models.internal.check;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/** Topological sorting by a depth-first search that reports cycles, without recursion. */
public final class TopologicalSort {
  private TopologicalSort() {}

  /**
   * Returns the roots and their transitive dependencies, each after its own dependencies.
   *
   * @param onCycle is given the members of a cycle, each of which depends on the next
   */
  public static <T> Set<T> of(
      Collection<? extends T> roots, Function<T, List<T>> dependencies, Consumer<List<T>> onCycle) {
    Set<T> done = new LinkedHashSet<>();
    Set<T> visited = new HashSet<>();
    List<T> path = new ArrayList<>();
    List<Iterator<? extends T>> pending = new ArrayList<>();
    pending.add(roots.iterator());
    while (!path.isEmpty() || pending.get(0).hasNext()) {
      Iterator<? extends T> rest = pending.get(path.size());
      if (!rest.hasNext()) {
        pending.remove(path.size());
        done.add(path.remove(path.size() - 1));
        continue;
      }
      T next = rest.next();
      if (visited.add(next)) {
        path.add(next);
        pending.add(dependencies.apply(next).iterator());
      } else if (!done.contains(next)) {
        onCycle.accept(path.subList(path.indexOf(next), path.size()));
      }
    }
    return done;
  }
}
