package lagwise.solver.internal.past;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.internal.tile.CompiledProgram;
import lagwise.solver.internal.tile.Lanes;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;
import org.jspecify.annotations.Nullable;

/**
 * Rejects a step whose stages may all have missed a pulse in the stored past. The error estimate
 * cannot do that, since it sees only what the stages saw.
 *
 * <p>A pulse was resolved by several segments when it happened. So wherever a lag has passed over
 * that many whole segments in one step, each is compared with the quartic through five equally
 * spaced values. If they differ, the step is tried again, and ends among those segments.
 */
public final class DelayedPulseGuard {
  private static final int NODES = 5;

  /** A segment may differ from the quartic by this many tolerances. */
  private static final double MAX_DEVIATION = 30;

  /** Where each segment is sampled: off centre, where a pulse of either symmetry is not zero. */
  private static final double SAMPLE_POSITION = 0.4;

  /** A step of at most this many times the resolution of the time is never rejected. */
  private static final int MIN_STEP_IN_RESOLUTIONS = 8;

  /**
   * A lag, with its earlier times at the step's start and end.
   *
   * @param safeFrom with {@code safeTo}, a range of times that is known to hold too few segments
   */
  private record Guarded(Lag lag, Variable from, Variable to, Variable safeFrom, Variable safeTo) {}

  private final Tile tile;
  private final Rows rows;
  private final SegmentRing ring;
  private final StageReader reader;
  private final @Nullable LinkReader links;
  private final int[] linkState = new int[1];
  private final Guarded[] guarded;
  private final boolean readerHasAllLags;
  private final CompiledProgram findWindows;
  private final int minSegments;
  private final double[] weights = new double[NODES];
  private final double[] nodeValues;

  /**
   * Guards some lags, among them all that the reader has.
   *
   * @param minSegments the fewest segments of a pulse on whose return no breakpoint ends a step
   */
  DelayedPulseGuard(
      Rows rows,
      SegmentRing ring,
      StageReader reader,
      List<Lag> lags,
      @Nullable LinkReader links,
      int minSegments) {
    this.links = links;
    tile = rows.tile;
    this.rows = rows;
    this.ring = ring;
    this.reader = reader;
    this.minSegments = minSegments;
    readerHasAllLags = lags.size() == reader.lags().size();
    Program windows = new Program();
    Map<Expr, Expr> atStart = pointAt(rows.time, rows.state);
    Map<Expr, Expr> atEnd = pointAt(rows.end, rows.next);
    guarded = new Guarded[lags.size()];
    Expr allSafe = Constant.ONE;
    for (int i = 0; i < guarded.length; i++) {
      Lag lag = lags.get(i);
      Guarded one = new Guarded(lag, tile.row(), tile.row(), tile.row(), tile.row());
      Expr from = Exprs.substitute(lag.time, atStart);
      Expr to = Exprs.substitute(lag.time, atEnd);
      windows.set(one.from, from).set(one.to, to);
      Expr low = one.safeFrom.max(lag.pieceFirst);
      Expr high = one.safeTo.min(lag.pieceLast);
      allSafe = allSafe.and(from.min(to).atLeast(low)).and(from.max(to).atMost(high));
      guarded[i] = one;
    }
    findWindows = rows.hoister.bind(windows.flag(allSafe.not()));
    nodeValues =
        new double[NODES * lags.stream().mapToInt(lag -> lag.states.length).max().orElse(1)];
  }

  private Map<Expr, Expr> pointAt(Variable time, Tile.Block states) {
    Map<Expr, Expr> point = new HashMap<>(Map.of(Variable.TIME, time));
    for (int index = 0; index < states.size(); index++) {
      point.put(rows.point.row(index), states.row(index));
    }
    return point;
  }

  /** Forgets what was known of the last member's past. */
  public void begin(int lane) {
    for (Guarded one : guarded) {
      tile.set(one.safeTo, lane, Double.NEGATIVE_INFINITY);
    }
  }

  /** Rejects some of these lanes' steps, which were just judged accurate, and returns the rest. */
  public int review(int lanes) {
    int suspects = readerHasAllLags ? lanes & reader.mayHaveRead(minSegments + 1) : lanes;
    if (suspects != 0) {
      suspects &= guarded.length == 0 ? 0 : Lanes.firstFlag(findWindows.atLeast(suspects));
    }
    int accepted = lanes;
    for (int rest = links == null ? suspects : lanes; rest != 0; rest = Lanes.rest(rest)) {
      int lane = Lanes.first(rest);
      double fraction = links == null ? 1 : safeFraction(links, lane);
      for (int i = 0; i < guarded.length && Lanes.has(suspects, lane); i++) {
        fraction = Math.min(fraction, safeFraction(guarded[i], lane));
      }
      double step = tile.get(rows.step, lane);
      double shortest = MIN_STEP_IN_RESOLUTIONS * rows.resolution(tile.get(rows.end, lane));
      if (fraction < 1 && step > 2 * shortest) {
        rows.steps.reject(lane, Math.max(shortest, Math.min(fraction, 0.9) * step));
        accepted &= ~Lanes.of(lane);
      }
    }
    return accepted;
  }

  /** Returns the fraction of a lane's step over which a lag has missed nothing. */
  private double safeFraction(Guarded one, int lane) {
    Lag lag = one.lag;
    double start = tile.get(one.from, lane);
    double end = tile.get(one.to, lane);
    double now = tile.get(rows.time, lane);
    double low = lag.withinPiece(lane, Math.min(start, end));
    double high = Math.min(now, lag.withinPiece(lane, Math.max(start, end)));
    if (!(low < high)) {
      return 1;
    }
    int first = ring.find(lane, low, tile.getAddress(lag.latestCursor(lane), lane));
    int last = lastSafe(lane, first);
    tile.set(one.safeFrom, lane, ring.get(lane, first, SegmentRing.START));
    tile.set(one.safeTo, lane, ring.get(lane, last, SegmentRing.END));
    if (high <= tile.get(one.safeTo, lane)) {
      return 1;
    }
    double pulse = firstDeviation(lag.states, lane, first, low, high);
    if (Double.isNaN(pulse)) {
      return 1;
    }
    // A delayed argument that runs backwards meets the segments in the other order.
    return end < start ? 0.5 : (Math.max(pulse, sampleTime(lane, last)) - start) / (end - start);
  }

  /** Returns the same for all of a network's links. */
  private double safeFraction(LinkReader network, int lane) {
    Links.Sorted sorted = network.links.of(lane);
    double now = tile.get(rows.time, lane);
    double from = network.key(lane, now);
    double to = network.key(lane, tile.get(rows.end, lane));
    int first = ring.newest(lane);
    int last = first;
    double safeFrom = Double.POSITIVE_INFINITY;
    double safeTo = safeFrom;
    double fraction = 1;
    for (int link = 0; link < sorted.delays.length; link++) {
      double low = from - sorted.delays[link];
      double high = Math.min(now, to - sorted.delays[link]);
      if (low < safeFrom) {
        first = ring.find(lane, low, first);
        last = lastSafe(lane, first);
        safeFrom = ring.get(lane, first, SegmentRing.START);
        safeTo = ring.get(lane, last, SegmentRing.END);
      }
      if (high > safeTo && sampleTime(lane, last) - low < fraction * (to - from)) {
        linkState[0] = sorted.states[link];
        double safe =
            (Math.max(firstDeviation(linkState, lane, first, low, high), sampleTime(lane, last))
                    - low)
                / (to - from);
        fraction = safe < fraction ? safe : fraction;
      }
    }
    return fraction;
  }

  /** Returns the last segment that a step may reach from the first without passing over a pulse. */
  private int lastSafe(int lane, int first) {
    int last = first;
    for (int count = 0, newest = ring.newest(lane);
        count < minSegments && last != newest;
        count++) {
      last = ring.after(lane, last);
    }
    return last;
  }

  /** Returns where the first segment after {@code first} starts that leaves the quartic, or NaN. */
  private double firstDeviation(int[] states, int lane, int first, double low, double high) {
    for (int node = 0, slot = first; node < NODES; node++) {
      double time = node == NODES - 1 ? high : low + (high - low) * node / (NODES - 1);
      slot = ring.find(lane, time, slot);
      for (int i = 0; i < states.length; i++) {
        nodeValues[i * NODES + node] = ring.value(lane, slot, ring.field(states[i]), time);
      }
    }
    for (int slot = ring.after(lane, first);
        ring.get(lane, slot, SegmentRing.END) < high;
        slot = ring.after(lane, slot)) {
      double time = sampleTime(lane, slot);
      findLagrangeWeights((time - low) / (high - low) * (NODES - 1));
      for (int i = 0; i < states.length; i++) {
        double deviation = ring.value(lane, slot, ring.field(states[i]), time);
        double size = 0;
        for (int node = 0; node < NODES; node++) {
          deviation -= weights[node] * nodeValues[i * NODES + node];
          size = Math.max(size, Math.abs(nodeValues[i * NODES + node]));
        }
        double atol = tile.get(rows.atol, rows.index(states[i]), lane);
        if (Math.abs(deviation) > MAX_DEVIATION * (atol + tile.get(rows.rtol, lane) * size)) {
          return ring.get(lane, slot, SegmentRing.START);
        }
      }
    }
    return Double.NaN;
  }

  private double sampleTime(int lane, int slot) {
    double start = ring.get(lane, slot, SegmentRing.START);
    return start + SAMPLE_POSITION * (ring.get(lane, slot, SegmentRing.END) - start);
  }

  /** Finds the weights at x of the values at 0, 1, 2, ... */
  private void findLagrangeWeights(double x) {
    Arrays.fill(weights, 1);
    for (int node = 0; node < NODES; node++) {
      for (int other = 0; other < NODES; other++) {
        weights[node] *= other == node ? 1 : (x - other) / (node - other);
      }
    }
  }
}
