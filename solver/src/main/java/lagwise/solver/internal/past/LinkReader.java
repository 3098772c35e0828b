package lagwise.solver.internal.past;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Processor;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.Status;
import lagwise.solver.internal.tile.Lanes;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;
import org.jspecify.annotations.Nullable;

/**
 * Evaluates the sums of a network's {@link Links} at the point.
 *
 * <p>A link keeps no cursor. Steps end wherever a link meets a jump of its state, so the correct
 * side of a jump is found by choosing segments with a <em>key</em>: the point's time, moved a few
 * rounding errors into the step.
 *
 * <p><em>Long</em> links read finished segments, so their sums hold for every stage at one time.
 * <em>Short</em> ones read the step itself, through {@link OverlapIteration}, and are added last.
 */
final class LinkReader {
  final Links links;

  private final Tile tile;
  private final Rows rows;
  private final SegmentRing ring;
  private final OverlapIteration overlap;
  private final @Nullable LockstepLinks lockstep;
  private final Variable[] sums;
  private final boolean flagsStart;

  /** Where each state's coefficients begin in a segment. */
  private final int[] fields;

  /** Each lane's last read of the long links: its time and key, and where those links begin. */
  private final double[] times;

  private final double[] keys;
  private final int[] firstLong;

  /** For each lane and short link, the long links' part of the sum to which it adds. */
  private final double[][] longParts;

  /** For the stiff method: where in the tile each link's sum has its derivative by time. */
  private int[] derivativeOffsets = {};

  LinkReader(Rows rows, SegmentRing ring, OverlapIteration overlap, Links links) {
    tile = rows.tile;
    this.rows = rows;
    this.ring = ring;
    this.overlap = overlap;
    this.links = links;
    links.seal();
    sums = links.sums.toArray(new Variable[0]);
    flagsStart = links.links.stream().anyMatch(link -> link.before() != null);
    fields = new int[rows.state.size()];
    Arrays.stream(ring.states).forEach(state -> fields[state] = ring.field(state));
    times = new double[tile.lanes];
    keys = new double[tile.lanes];
    firstLong = new int[tile.lanes];
    longParts = new double[tile.lanes][links.size()];
    lockstep = rows.fixedStep && tile.lanes > 1 ? new LockstepLinks(rows, ring, links) : null;
  }

  /**
   * Adds substitutions that make the sums differentiable by time. The Jacobian then has no part for
   * the links: even one without a delay reads the iterate, as a known function of time.
   */
  void addDifferentiable(Map<Expr, Expr> forms) {
    Map<Variable, Integer> offsets = new HashMap<>();
    for (Variable sum : sums) {
      Variable derivative = tile.row();
      forms.put(sum, derivative.fma(Variable.TIME.minus(rows.pointTime), sum));
      offsets.put(sum, tile.offset(derivative));
    }
    derivativeOffsets =
        links.targets.stream().map(offsets::get).mapToInt(Integer::intValue).toArray();
  }

  /** Starts a member whose delays and weights are in their rows. */
  void begin(int lane) {
    links.load(lane);
    times[lane] = Double.NaN;
    if (lockstep != null) {
      lockstep.begin();
    }
  }

  /** Drops what was read of a lane in which a finished segment has changed. */
  void rewritten(int lane) {
    times[lane] = Double.NaN;
    if (lockstep != null) {
      lockstep.stop();
    }
  }

  /** Returns a lane's shortest delay that is not zero, or infinity. */
  double shortestDelay(int lane) {
    for (double delay : links.of(lane).delays) {
      if (delay > 0) {
        return delay;
      }
    }
    return Double.POSITIVE_INFINITY;
  }

  void beginStep(int lanes) {
    if (lockstep != null) {
      lockstep.beginStep(lanes);
    }
  }

  void append(int accepted) {
    if (lockstep != null) {
      lockstep.append(accepted);
    }
  }

  void read(int lanes) {
    int stale = 0;
    for (int rest = lanes; rest != 0; rest = Lanes.rest(rest)) {
      int lane = Lanes.first(rest);
      double time = tile.get(rows.pointTime, lane);
      double key = key(lane, time);
      int first = countShort(lane, key);
      if (time != times[lane] || key != keys[lane] || first != firstLong[lane]) {
        times[lane] = time;
        keys[lane] = key;
        firstLong[lane] = first;
        stale |= Lanes.of(lane);
      }
    }
    int lead = Lanes.first(stale);
    boolean together =
        stale != 0
            && lockstep != null
            && derivativeOffsets.length == 0
            && lockstep.read(stale, times[lead], keys[lead], firstLong[lead]);
    for (int rest = lanes; rest != 0; rest = Lanes.rest(rest)) {
      int lane = Lanes.first(rest);
      boolean isStale = Lanes.has(stale, lane);
      if (isStale && !together) {
        sumLong(lane);
      }
      if (isStale && flagsStart) {
        flagStart(lane);
      }
      addShort(lane, isStale);
      if (derivativeOffsets.length > 0 && times[lane] == tile.get(rows.time, lane)) {
        differentiate(lane);
      }
    }
  }

  /** The key is past the jumps that count as at the step's start, and short of those at its end. */
  double key(int lane, double time) {
    double start = tile.get(rows.time, lane);
    double end = tile.get(rows.end, lane);
    return Math.max(
        Math.min(time, end - 0.25 * rows.resolution(end)), start + 1.125 * rows.resolution(start));
  }

  private int countShort(int lane, double key) {
    double[] delays = links.of(lane).delays;
    double finished = ring.get(lane, ring.newest(lane), SegmentRing.END);
    double limit = Math.max(key - finished, anchorLimit(lane));
    int count = 0;
    while (count < delays.length && delays[count] <= limit) {
      count++;
    }
    return count;
  }

  /** Returns the delay below which a link reads the stage's own state, with a correction. */
  private double anchorLimit(int lane) {
    return derivativeOffsets.length == 0 ? overlap.anchorLimit(lane) : 0;
  }

  private void sumLong(int lane) {
    for (Variable sum : sums) {
      tile.set(sum, lane, 0);
    }
    Links.Sorted sorted = links.of(lane);
    int slot = ring.newest(lane);
    for (int link = firstLong[lane]; link < sorted.delays.length; ) {
      slot = find(lane, keys[lane] - sorted.delays[link], slot);
      link = sumSegment(lane, sorted, link, slot);
    }
  }

  /** Adds the links, from one on, that read the same segment, and returns the next. */
  private int sumSegment(int lane, Links.Sorted sorted, int first, int slot) {
    double[] data = tile.data;
    double[] delays = sorted.delays;
    double time = times[lane];
    double key = keys[lane];
    double start = ring.get(lane, slot, SegmentRing.START);
    double end = ring.get(lane, slot, SegmentRing.END);
    double inverse = ring.get(lane, slot, SegmentRing.INVERSE);
    int record = Program.PADDING + slot;
    int skew = lane & (tile.width - 1);
    int top = ring.terms - 1;
    int link = first;
    do {
      double x = (time - delays[link] - start) * inverse;
      int field = fields[sorted.states[link]];
      double value = data[record + ((field + top) ^ skew)];
      for (int term = top - 1; term > 0; term--) {
        value =
            Processor.fma(term % 2 == 0 ? x : 1 - x, value, data[record + ((field + term) ^ skew)]);
      }
      value = Processor.fma(x, value, data[record + (field ^ skew)]);
      int target = sorted.targets[link] + lane;
      data[target] = Processor.fma(sorted.weights[link], value, data[target]);
      link++;
    } while (link < delays.length && key - delays[link] >= start && key - delays[link] < end);
    return link;
  }

  private void addShort(int lane, boolean longPartsAreNew) {
    Links.Sorted sorted = links.of(lane);
    double[] data = tile.data;
    for (int link = 0; link < firstLong[lane]; link++) {
      if (longPartsAreNew) {
        longParts[lane][link] = data[sorted.targets[link] + lane];
      }
      data[sorted.targets[link] + lane] = longParts[lane][link];
    }
    for (int link = 0; link < firstLong[lane]; link++) {
      int target = sorted.targets[link] + lane;
      double value = shortValue(lane, sorted.states[link], sorted.delays[link]);
      data[target] = Processor.fma(sorted.weights[link], value, data[target]);
    }
  }

  private double shortValue(int lane, int state, double delay) {
    double time = times[lane];
    double present = tile.get(rows.point, rows.index(state), lane);
    boolean isStiff = derivativeOffsets.length > 0;
    if (!isStiff && delay <= 2 * rows.resolution(time)) {
      return present;
    }
    boolean anchored = delay < anchorLimit(lane);
    double value = ring.value(lane, segment(lane, delay, anchored), fields[state], time - delay);
    if (!anchored) {
      return value;
    }
    return present
        + (value - ring.value(lane, overlap.anchor(lane, time, delay), fields[state], time));
  }

  /** Returns the segment, finished or not, that a delay reads. */
  private int segment(int lane, double delay, boolean anchored) {
    double sought = keys[lane] - delay;
    int newest = ring.newest(lane);
    return sought >= ring.get(lane, newest, SegmentRing.END)
        ? overlap.guess(lane, sought, anchored)
        : find(lane, sought, newest);
  }

  /** Sets the sums' derivatives by time, at the point that was just read. */
  private void differentiate(int lane) {
    Links.Sorted sorted = links.of(lane);
    for (int offset : derivativeOffsets) {
      tile.data[offset + lane] = 0;
    }
    int slot = ring.newest(lane);
    for (int link = 0; link < derivativeOffsets.length; link++) {
      double delay = sorted.delays[link];
      slot =
          link < firstLong[lane]
              ? segment(lane, delay, false)
              : find(lane, keys[lane] - delay, slot);
      double derivative =
          ring.derivative(lane, slot, fields[sorted.states[link]], times[lane] - delay);
      tile.data[derivativeOffsets[sorted.order[link]] + lane] += sorted.weights[link] * derivative;
    }
  }

  private void flagStart(int lane) {
    double start = tile.get(rows.from, lane);
    for (int index = 0; index < links.size(); index++) {
      Links.Link link = links.links.get(index);
      if (link.before() != null) {
        tile.set(link.before(), lane, keys[lane] - tile.get(link.delay(), lane) < start ? 1 : 0);
      }
    }
  }

  private int find(int lane, double time, int near) {
    int slot = ring.find(lane, time, near);
    if (time < ring.get(lane, slot, SegmentRing.START)) {
      rows.statuses.end(lane, Status.HISTORY_LIMIT);
    }
    return slot;
  }
}
