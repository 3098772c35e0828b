package lagwise.solver.internal.past;

import static lagwise.solver.internal.past.Pieces.FROM;
import static lagwise.solver.internal.past.Pieces.MEAN;
import static lagwise.solver.internal.past.Pieces.STRIDE;

import java.util.Arrays;
import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.Status;
import lagwise.solver.internal.tile.Lanes;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;
import org.jspecify.annotations.Nullable;

/** One term of an integral over the past: a kernel times a signal, over a range of ages. */
final class Convolution {
  /**
   * The part over the final past is remembered for this many times, for a step that is repeated.
   */
  private static final int REMEMBERED = 16;

  /** A pulse that lasts this fraction of a step has a stage well within it, in any method. */
  private static final double STAGE_GAP = 0.625;

  /** Below this mean value, what lies beyond a distribution's last age is not missed. */
  private static final double VANISHING = 1e-30;

  /** The row that holds the integral once it has been read. */
  final Variable result;

  final KernelApproximation kernel;

  private final @Nullable SignalApproximation signal;
  private final Rows rows;
  private final Tile tile;
  private final OverlapIteration overlap;
  private final Variable maxDelay;
  private final AgeRange range;
  private final Quadrature quadrature;
  private final DelayedStates[] reads;
  private final boolean readsTrialStates;

  /** For each lane: times, each with its value and magnitude; their count; and their version. */
  private final double[][] remembered;

  private final int[] counts;
  private final long[] versions;

  /** The magnitude that the last stage found, or 0. */
  private final double[] magnitudes;

  /** Takes no signal for the constant 1. */
  Convolution(
      KernelApproximation kernel,
      @Nullable SignalApproximation signal,
      Variable result,
      OverlapIteration overlap,
      Variable maxDelay) {
    this.kernel = kernel;
    this.signal = signal;
    this.result = result;
    this.overlap = overlap;
    this.maxDelay = maxDelay;
    rows = kernel.rows;
    tile = rows.tile;
    range = kernel.range;
    quadrature = new Quadrature(kernel, signal);
    reads =
        Stream.concat(Stream.of(kernel), Stream.ofNullable(signal))
            .flatMap(one -> Arrays.stream(one.factor.reads))
            .toArray(DelayedStates[]::new);
    readsTrialStates =
        kernel.factor.reads.length > 0
            || kernel.factor.inputs.stream().anyMatch(row -> rows.point.indexOf(row) >= 0);
    remembered = new double[tile.lanes][3 * REMEMBERED];
    counts = new int[tile.lanes];
    versions = new long[tile.lanes];
    magnitudes = new double[tile.lanes];
  }

  void beginStep(int lane) {
    magnitudes[lane] = 0;
  }

  /** Integrates at the point in these lanes. */
  void read(int lanes) {
    for (int rest = lanes; rest != 0; rest = Lanes.rest(rest)) {
      int lane = Lanes.first(rest);
      double time = tile.get(rows.pointTime, lane);
      double young = range.youngest(tile, lane, time);
      double old = range.oldest(tile, lane, time);
      Status status = check(lane, time, young, old);
      double value = Double.NaN;
      if (status == Status.OK) {
        value = integrate(lane, time, young, old);
      } else {
        rows.statuses.end(lane, status);
      }
      boolean isReversed = range.moves() && range.from().age(tile, lane, time) > young;
      tile.set(result, lane, isReversed ? -value : value);
    }
  }

  private Status check(int lane, double time, double young, double old) {
    if (!(young <= old && old - young < Double.POSITIVE_INFINITY)) {
      return Status.INVALID;
    }
    double needed = range.isDistribution() ? range.bulkUntil().age(tile, lane, time) : old;
    for (DelayedStates read : reads) {
      if (!(young + read.offset(lane) >= 0)) {
        return Status.FUTURE;
      }
      if (needed + read.offset(lane) > tile.get(maxDelay, lane)
          || time - needed - read.offset(lane) < kernel.ring.oldestTime(lane)) {
        return Status.HISTORY_LIMIT;
      }
    }
    return Status.OK;
  }

  private double integrate(int lane, double time, double young, double old) {
    kernel.update(lane, time);
    if (signal == null) {
      int at = finalPart(lane, range.moves() ? time : 0, young, old);
      return remembered[lane][at + 1];
    }
    signal.update(lane, time);
    double open = Math.min(old, time - signal.finalUntil(lane));
    int at = finalPart(lane, time, Math.max(young, open), old);
    double value = remembered[lane][at + 1];
    magnitudes[lane] = remembered[lane][at + 2];
    if (open > young) {
      signal.cover(lane, time);
      quadrature.integrate(lane, time, young, open, magnitudes[lane]);
      value += quadrature.value;
      magnitudes[lane] += quadrature.magnitude;
      if (time == tile.get(rows.end, lane)) {
        overlap.raiseInfluence(
            lane, influence(lane, young, open, quadrature.magnitude / Math.abs(value)));
      }
    }
    return value;
  }

  /**
   * Returns how much the iterate's error at the step's end matters: as far as its ages have weight,
   * or its values make up the integral. That error grows at least quadratically across the step.
   */
  private double influence(int lane, double young, double open, double shareOfValue) {
    Pieces weights = kernel.pieces[lane];
    double mass = 0;
    double weighted = 0;
    for (int i = weights.find(young);
        i < weights.end && weights.data[i + FROM] < open;
        i += STRIDE) {
      double width = weights.overlap(i, young, open);
      double part = weights.data[i + MEAN] * width;
      double position =
          (open - Math.max(young, weights.data[i + FROM]) - 0.5 * width) / (open - young);
      mass += part;
      weighted += part * position * position;
    }
    return weighted == 0
        ? 0
        : weighted * Math.max(1 / kernel.mass(lane, tile.get(rows.end, lane)), shareOfValue / mass);
  }

  /** Integrates over the final past, and returns where the result is remembered. */
  private int finalPart(int lane, double time, double young, double old) {
    long version = kernel.versions[lane] + (signal == null ? 0 : signal.versions[lane]);
    if (version != versions[lane]) {
      versions[lane] = version;
      counts[lane] = 0;
    }
    double[] known = remembered[lane];
    for (int at = 0; at < 3 * counts[lane]; at += 3) {
      if (known[at] == time) {
        return at;
      }
    }
    boolean converges = quadrature.integrate(lane, time, young, old, 0);
    if (quadrature.atOldest > 0 && tile.get(range.isCut(), lane) != 0) {
      double beyond = quadrature.atOldest * (old - young);
      // After a long step the final past may hold only the tail, so the whole kernel is the
      // measure.
      converges &=
          beyond <= Math.sqrt(kernel.tolerance(lane)) * quadrature.magnitude
              || beyond
                  <= VANISHING * kernel.pieces[lane].mass(range.youngest(tile, lane, time), old);
    }
    // A kernel may fail at a trial state, which only rejects the step.
    if (!converges
        && !(readsTrialStates && tile.get(rows.pointTime, lane) > tile.get(rows.time, lane))) {
      rows.statuses.end(lane, Status.INVALID);
    }
    counts[lane] %= REMEMBERED;
    int at = 3 * counts[lane]++;
    known[at] = time;
    known[at + 1] = converges ? quadrature.value : Double.NaN;
    known[at + 2] = quadrature.magnitude;
    return at;
  }

  /**
   * Returns the longest step whose stages cannot all miss a feature of the integral, if the
   * attempted one is longer. Where a piece of the signal passes one of the kernel, the integral may
   * have a pulse as wide as both together.
   */
  double longestStep(int lane) {
    double time = tile.get(rows.time, lane);
    double end = tile.get(rows.end, lane);
    double step = end - time;
    double young = range.youngest(tile, lane, end);
    double old = range.oldest(tile, lane, end);
    if (signal == null || check(lane, end, young, old) != Status.OK) {
      return step;
    }
    kernel.update(lane, end);

    Pieces weights = kernel.pieces[lane];
    double significant = kernel.tolerance(lane) * kernel.mass(lane, end);
    double longest = step;

    for (int i = 0; i < weights.end && weights.data[i + FROM] < old; i += STRIDE) {
      double width = weights.width(i);
      double mean = weights.data[i + MEAN];
      // A gap in the kernel is a feature too.
      double mass = (mean == 0 ? sizeAround(weights, i) : mean) * width;
      if (width < STAGE_GAP * longest && mass > significant) {
        double age = weights.data[i + FROM];
        // Only the history is still coarse.
        if (time - age - width < tile.get(rows.from, lane)) {
          signal.resolve(lane, time - age - width, end - age);
        }

        longest = Math.min(longest, longestStep(lane, signal.pieces[lane], age, width, mass));
      }
    }
    return longest;
  }

  private double longestStep(int lane, Pieces past, double age, double width, double mass) {
    double now = tile.get(rows.time, lane) - age;
    double longest = tile.get(rows.step, lane);
    double allowed = kernel.tolerance(lane) * longest * magnitudes[lane];
    for (int j = past.find(now - width); j < past.end; j += STRIDE) {
      double arrival = past.data[j + FROM] - now;
      if (arrival >= longest) {
        break;
      }
      if (mass * sizeAround(past, j) * past.width(j) > allowed) {
        longest = Math.min(longest, Math.max(arrival, (width + past.width(j)) / STAGE_GAP));
      }
    }
    return longest;
  }

  private static double sizeAround(Pieces all, int piece) {
    double before = all.data[Math.max(piece - STRIDE, 0) + MEAN];
    double after = all.data[Math.min(piece + STRIDE, all.end - STRIDE) + MEAN];
    return Math.max(all.data[piece + MEAN], Math.max(before, after));
  }
}
