package lagwise.solver.internal.step;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import lagwise.solver.Status;
import lagwise.solver.internal.expr.Expr;
import lagwise.solver.internal.expr.Exprs;
import lagwise.solver.internal.expr.Variable;
import lagwise.solver.internal.kernel.Mover;
import lagwise.solver.internal.kernel.Program;

/**
 * Keeps each lag's cached segment current. A compare in vectors finds the lanes that left theirs,
 * and only those search the history.
 *
 * <p>A search stays between the two jumps that its lag is between, and extrapolates beyond them.
 * That keeps left and right limits apart, and what a step sees smooth.
 */
final class Lookups {
  private final Tile tile;
  private final Rows rows;
  private final Hoister hoister;
  private final History history;
  private final Overlap overlap;
  private final Verdicts verdicts;
  private final Cache[] caches;
  private final int[] offsets;

  /** Reads the lags that some expressions need, inner ones first. */
  final class Reader {
    private final Routine[] seeks;
    private final Cache[][] groups;

    private Reader(List<Cache> needed) {
      List<Cache[]> grouped = new ArrayList<>();
      for (Cache cache : needed) {
        int last = grouped.size() - 1;
        // A kernel has two flags, and a constant delay waits for no other lookup.
        if (last >= 0 && grouped.get(last).length == 1 && cache.lag.delay != null) {
          grouped.set(last, new Cache[] {grouped.get(last)[0], cache});
        } else {
          grouped.add(new Cache[] {cache});
        }
      }
      groups = grouped.toArray(new Cache[0][]);
      seeks = grouped.stream().map(Lookups.this::seek).toArray(Routine[]::new);
    }

    /** Returns whether an earlier time can change while the point's time stays. */
    boolean varies() {
      return Arrays.stream(groups).flatMap(Arrays::stream).anyMatch(one -> one.lag.delay == null);
    }

    /** Reads in lanes that fill most of the tile. */
    void readAll(int lanes) {
      for (int i = 0; i < seeks.length; i++) {
        refill(groups[i], seeks[i].all(), lanes);
      }
    }

    void read(int lanes) {
      for (int i = 0; i < seeks.length; i++) {
        refill(groups[i], seeks[i].atLeast(lanes), lanes);
      }
    }

    private void refill(Cache[] group, long misses, int lanes) {
      for (int flag = 0; flag < group.length; flag++) {
        int missed = (int) (misses >>> (Program.MAX_LANES * flag)) & lanes;
        if (missed != 0) {
          group[flag].refill(missed);
        }
      }
    }
  }

  Lookups(
      Tile tile,
      Rows rows,
      Hoister hoister,
      History history,
      Overlap overlap,
      Verdicts verdicts,
      List<Lag> lags) {
    this.tile = tile;
    this.rows = rows;
    this.hoister = hoister;
    this.history = history;
    this.overlap = overlap;
    this.verdicts = verdicts;
    offsets = new int[tile.lanes];
    caches = lags.stream().map(Cache::new).toArray(Cache[]::new);
  }

  Reader readerFor(Collection<Expr> users) {
    Set<Expr> used = new HashSet<>(Exprs.postOrder(users));
    List<Cache> needed = new ArrayList<>();
    for (int i = caches.length - 1; i >= 0; i--) {
      if (used.contains(caches[i].lag.at)) {
        needed.add(0, caches[i]);
        used.addAll(Exprs.postOrder(List.of(caches[i].lag.time)));
      }
    }
    return new Reader(needed);
  }

  /** Drops all that is cached for a lane. */
  void forget(int lane) {
    for (Cache cache : caches) {
      cache.lag.forget(lane);
    }
  }

  private Routine seek(Cache[] group) {
    Program program = new Program();
    for (Cache cache : group) {
      Lag lag = cache.lag;
      program
          .set(lag.at, lag.time)
          .flag(lag.time.atLeast(lag.start).and(lag.time.below(lag.end)).not());
    }
    return hoister.routine(program);
  }

  /** The refilling of one lag. */
  private final class Cache {
    private final Lag lag;
    private final Mover reader;
    private final int[] fields;
    private final int at;

    Cache(Lag lag) {
      this.lag = lag;
      at = tile.offset(lag.at);
      fields = Arrays.stream(lag.states).map(history::field).toArray();
      Map<Variable, Integer> copies = new LinkedHashMap<>();
      copies.put(lag.start, History.START);
      copies.put(lag.end, History.END);
      copies.put(lag.inverse, History.INVERSE);
      for (int i = 0; i < fields.length; i++) {
        for (int term = 0; term < history.terms; term++) {
          copies.put(lag.blocks[i].row(term), fields[i] + term);
        }
      }
      reader = tile.mover(copies, true);
    }

    void refill(int lanes) {
      int hard = lag.drives ? lanes & overlap.anchored() : lanes;
      for (int rest = lanes & ~hard; rest != 0; rest &= rest - 1) {
        int lane = Tile.first(rest);
        if (!advance(lane)) {
          hard |= 1 << lane;
        }
      }
      reader.move(tile.data, lanes & ~hard, history.rings, offsets);
      for (; hard != 0; hard &= hard - 1) {
        search(Tile.first(hard));
      }
    }

    /** The usual case: the time lies in a finished segment a little further on. */
    private boolean advance(int lane) {
      double time = tile.data[at + lane];
      double[] ring = history.rings[lane];
      long last = Math.min(lag.lastSegment[lane], history.counts[lane] - 1);
      for (long segment = lag.cursor[lane] + 1; segment <= last; segment++) {
        int offset = history.offset(lane, segment);
        if (time < ring[offset + History.END]) {
          if (time < ring[offset + History.START]) {
            return false;
          }
          lag.cursor[lane] = segment;
          offsets[lane] = offset;
          return true;
        }
      }
      return false;
    }

    private void search(int lane) {
      double time = tile.data[at + lane];
      long count = history.counts[lane];
      long segment = lag.firstSegment[lane] < count ? walk(lane, time) : count;
      boolean open = segment == count || (lag.lastSegment[lane] >= count && isAhead(lane, time));
      boolean anchored = tile.get(lag.anchored, lane) != 0;
      offsets[lane] = open ? overlap.guess(lane, time, anchored) : history.offset(lane, segment);
      if (anchored) {
        subtractPresent(lane, time);
        return;
      }
      reader.move(tile.data, 1 << lane, history.rings, offsets);
      if (open) {
        tile.set(lag.end, lane, Double.NEGATIVE_INFINITY);
      } else if (verdicts.has(lane) && time < tile.get(lag.start, lane)) {
        tile.set(lag.inverse, lane, Double.NaN);
      }
    }

    private boolean isAhead(int lane, double time) {
      double end =
          history.rings[lane][history.offset(lane, history.counts[lane] - 1) + History.END];
      return time > end + rows.slack(end);
    }

    /** Returns the segment of the lag's piece that is nearest to a time. */
    private long walk(int lane, double wanted) {
      double[] ring = history.rings[lane];
      double time = Math.max(wanted, history.horizon(lane));
      long first = Math.max(lag.firstSegment[lane], history.oldest(lane));
      long last = Math.min(lag.lastSegment[lane], history.counts[lane] - 1);
      long segment = Math.max(first, Math.min(lag.cursor[lane], last));
      while (segment < last && time >= ring[history.offset(lane, segment) + History.END]) {
        segment++;
      }
      while (segment > first && time < ring[history.offset(lane, segment) + History.START]) {
        segment--;
      }
      if (first > lag.firstSegment[lane]
          && time < ring[history.offset(lane, segment) + History.START]) {
        verdicts.end(lane, Status.HISTORY_LIMIT);
      }
      lag.cursor[lane] = segment;
      return segment;
    }

    private void subtractPresent(int lane, double time) {
      double now = tile.get(rows.pointTime, lane);
      int guess = overlap.guess(lane, now, true);
      for (int i = 0; i < fields.length; i++) {
        double then = history.value(lane, offsets[lane], fields[i], time);
        tile.set(lag.blocks[i], 0, lane, then - history.value(lane, guess, fields[i], now));
      }
    }
  }
}
