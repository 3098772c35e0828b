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

/** Sorts things after what they need, without recursion. */
public final class Ordering {
  private Ordering() {}

  /**
   * Returns the roots and all that they need, each after its needs.
   *
   * @param onCycle hears the members of a cycle, each of which needs the next
   */
  public static <T> Set<T> of(
      Collection<? extends T> roots, Function<T, List<T>> needs, Consumer<List<T>> onCycle) {
    Set<T> done = new LinkedHashSet<>();
    Set<T> opened = new HashSet<>();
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
      if (opened.add(next)) {
        path.add(next);
        pending.add(needs.apply(next).iterator());
      } else if (!done.contains(next)) {
        onCycle.accept(path.subList(path.indexOf(next), path.size()));
      }
    }
    return done;
  }

  /** Returns the sentence that reports a cycle of names. */
  static String describe(List<String> cycle) {
    List<String> shown = new ArrayList<>(cycle.subList(0, Math.min(cycle.size(), 10)));
    if (shown.size() < cycle.size()) {
      shown.add("...");
    }
    shown.add(cycle.get(0));
    return "'" + cycle.get(0) + "' is defined in terms of itself: " + String.join(" -> ", shown);
  }
}
