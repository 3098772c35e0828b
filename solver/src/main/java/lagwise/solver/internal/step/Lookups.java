package lagwise.solver.internal.step;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import lagwise.solver.internal.expr.Expr;
import lagwise.solver.internal.expr.Exprs;
import lagwise.solver.internal.kernel.Program;

/**
 * Keeps each lag's cached segment current. A compare in vectors finds the lanes that left theirs,
 * and only those go to the history.
 */
final class Lookups {
  private final Parts parts;
  private final Tile tile;

  private final LagCache[] caches;

  /** Reads the lags that some expressions need, inner ones first. */
  final class Reader {
    private final LagCache[][] groups;

    private final Routine[] seeks;

    private Reader(List<LagCache> needed) {
      List<LagCache[]> grouped = new ArrayList<>();
      for (LagCache cache : needed) {
        int last = grouped.size() - 1;
        // A kernel has two flags, and a constant delay waits for no other lookup.
        if (last >= 0 && grouped.get(last).length == 1 && cache.lag.delay != null) {
          grouped.set(last, new LagCache[] {grouped.get(last)[0], cache});
        } else {
          grouped.add(new LagCache[] {cache});
        }
      }
      groups = grouped.toArray(new LagCache[0][]);
      List<Program> programs = new ArrayList<>();
      for (LagCache[] group : groups) {
        Program program = new Program();
        Arrays.stream(group).forEach(cache -> cache.lag.seek(program));
        programs.add(parts.hoister.hoisted(program));
      }
      seeks = programs.stream().map(tile::routine).toArray(Routine[]::new);
    }

    /** Returns whether an earlier time can change while the point's time stays. */
    boolean varies() {
      return caches().stream().anyMatch(one -> one.lag.delay == null);
    }

    List<LagCache> caches() {
      return Arrays.stream(groups).flatMap(Arrays::stream).toList();
    }

    void read(int lanes) {
      for (int i = 0; i < groups.length; i++) {
        long misses = seeks[i].atLeast(lanes);
        groups[i][0].refill((int) misses & lanes);
        if (groups[i].length > 1) {
          groups[i][1].refill((int) (misses >>> Program.MAX_LANES) & lanes);
        }
      }
    }
  }

  Lookups(Parts parts) {
    this.parts = parts;
    tile = parts.tile;

    caches =
        Arrays.stream(parts.lags).map(lag -> new LagCache(parts, lag)).toArray(LagCache[]::new);
  }

  Reader readerFor(Collection<Expr> users) {
    Set<Expr> used = new HashSet<>(Exprs.postOrder(users));
    List<LagCache> needed = new ArrayList<>();
    for (int i = caches.length - 1; i >= 0; i--) {
      if (used.contains(caches[i].lag.start)) {
        needed.add(0, caches[i]);
        used.addAll(Exprs.postOrder(List.of(caches[i].lag.time)));
      }
    }
    return new Reader(needed);
  }

  /** Drops all that is cached for a lane. */
  void forget(int lane) {
    for (LagCache cache : caches) {
      cache.lag.forget(lane);
    }
  }
}
