package lagwise.solver.internal.past;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.internal.tile.CompiledProgram;
import lagwise.solver.internal.tile.Lanes;
import lagwise.solver.internal.tile.Rows;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates some lags at the point's time. One vector comparison finds the lanes that have left
 * their cached segment, and only those search the ring buffer.
 */
public final class PointReader {
  private static final int FLAGS = 2;

  /** Up to this many lags have a flag each. More share one, so that they share a kernel too. */
  private static final int MAX_WITH_OWN_FLAG = 8;

  final List<LagCache> caches;
  private final Rows rows;
  private final OverlapIteration overlap;
  private final LagCache[][] groups;
  private final CompiledProgram[] seeks;
  final Convolution[] integrals;
  private final @Nullable LinkReader links;

  /** Takes the lags with the inner ones first. */
  PointReader(
      Rows rows,
      OverlapIteration overlap,
      List<LagCache> caches,
      List<Convolution> integrals,
      @Nullable LinkReader links) {
    this.links = links;
    this.integrals = integrals.toArray(new Convolution[0]);
    this.rows = rows;
    this.overlap = overlap;
    this.caches = caches;
    groups = groups(caches);
    seeks = new CompiledProgram[groups.length];
    for (int i = 0; i < groups.length; i++) {
      Program program = new Program();
      Expr[] misses = new Expr[Math.min(FLAGS, groups[i].length)];
      for (int member = 0; member < groups[i].length; member++) {
        Expr miss = groups[i][member].lag.seek(program);
        misses[member % FLAGS] = member < FLAGS ? miss : misses[member % FLAGS].or(miss);
      }
      Arrays.stream(misses).forEach(program::flag);
      seeks[i] = rows.hoister.bind(program);
    }
  }

  /** Groups lags whose earlier times can be found at once, since none waits for another's value. */
  private static LagCache[][] groups(List<LagCache> caches) {
    int groupSize = caches.size() <= MAX_WITH_OWN_FLAG ? FLAGS : caches.size();
    List<List<LagCache>> groups = new ArrayList<>();
    Set<Expr> pending = new HashSet<>();
    for (LagCache cache : caches) {
      if (groups.isEmpty()
          || pending.size() == groupSize
          || Exprs.contains(cache.lag.time, pending::contains)) {
        groups.add(new ArrayList<>());
        pending.clear();
      }
      groups.get(groups.size() - 1).add(cache);
      pending.add(cache.lag.inverse);
    }
    return groups.stream().map(group -> group.toArray(new LagCache[0])).toArray(LagCache[][]::new);
  }

  public List<Lag> lags() {
    return caches.stream().map(cache -> cache.lag).toList();
  }

  public boolean isEmpty() {
    return caches.isEmpty() && !varies();
  }

  boolean integrates() {
    return integrals.length > 0;
  }

  /** Returns whether what is read can change while the point's time stays. */
  boolean varies() {
    return integrates() || links != null || caches.stream().anyMatch(one -> one.lag.delay == null);
  }

  public void read(int lanes) {
    if (links != null) {
      links.read(lanes);
    }
    for (int i = 0; i < groups.length; i++) {
      long misses = seeks[i].atLeast(lanes);
      for (int member = 0; misses != 0 && member < groups[i].length; member++) {
        int flagged = member % FLAGS == 0 ? Lanes.firstFlag(misses) : Lanes.secondFlag(misses);
        groups[i][member].refill(flagged & lanes);
      }
    }
    for (Convolution integral : integrals) {
      integral.read(lanes);
    }
  }

  /** Moves a lane's point to its present state, between two steps, and reads there. */
  public void readAtPresent(int lane) {
    rows.pointAtPresent(lane);
    // The state or its derivative may change between steps, so no iterate outlives this.
    overlap.dropGuess(lane);
    read(Lanes.of(lane));
    overlap.dropGuess(lane);
  }
}
