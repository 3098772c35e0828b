package lagwise.solver.internal.past;

import static lagwise.solver.internal.past.Pieces.COEFFICIENTS;
import static lagwise.solver.internal.past.Pieces.DOUBTS;
import static lagwise.solver.internal.past.Pieces.ERROR;
import static lagwise.solver.internal.past.Pieces.FROM;
import static lagwise.solver.internal.past.Pieces.MARK;
import static lagwise.solver.internal.past.Pieces.SIZE;
import static lagwise.solver.internal.past.Pieces.STALLS;
import static lagwise.solver.internal.past.Pieces.STRIDE;
import static lagwise.solver.internal.past.Pieces.TO;

import java.util.Arrays;
import java.util.stream.Stream;
import lagwise.solver.internal.tile.Lanes;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/**
 * Each lane's piecewise polynomial approximation of a {@link Factor}. It starts with one piece for
 * each segment that is read, and its users have those pieces divided whose errors matter to them. A
 * piece is divided at a switch if it holds one (Pachón, Platte and Trefethen, IMA Journal of
 * Numerical Analysis 30, 2010, 898-916).
 */
abstract sealed class Approximation permits KernelApproximation, SignalApproximation {
  /** The most pieces that one request may add. */
  static final int MAX_DIVISIONS = 1 << 16;

  /** An error this small is allowed in any integral, since values near underflow are imprecise. */
  static final double UNDERFLOW = 1e-250;

  /** After this many divisions that leave the bounds inconclusive, the samples are trusted. */
  private static final int MAX_DOUBTS = 10;

  /**
   * After this many that hardly reduce the error of a smooth piece, it is taken for rounding noise.
   */
  private static final int MAX_STALLS = 4;

  private static final double DIVIDED_WITH_WORST = 1e-3;
  private static final double MAX_BLUR = 1e-4;
  private static final double ROUNDING = 2e-15;
  private static final double MIN_TOLERANCE = 1e-13;
  private static final double RTOL_FRACTION = 0.5;

  final Factor factor;
  final Pieces[] pieces;
  final Rows rows;
  final Tile tile;
  final SegmentRing ring;
  final AgeRange range;

  /** Counts the changes to a lane's function, as opposed to its refinements. */
  final long[] versions;

  private final int[] inputs;
  private final double[] lastInputs;
  private final double[] samples = new double[Pieces.TERMS];
  private int valid;

  Approximation(Rows rows, SegmentRing ring, Factor factor, AgeRange range) {
    this.rows = rows;
    this.ring = ring;
    this.factor = factor;
    this.range = range;
    tile = rows.tile;
    pieces = Stream.generate(Pieces::new).limit(tile.lanes).toArray(Pieces[]::new);
    versions = new long[tile.lanes];
    inputs =
        Stream.concat(
                factor.inputs.stream(), Stream.of(range.from().offset(), range.until().offset()))
            .mapToInt(tile::offset)
            .toArray();
    lastInputs = new double[inputs.length * tile.lanes];
  }

  /** Returns the slot of the segment that follows the newest, which is read up to this time. */
  abstract int openSegment(int lane, double time);

  /** Updates the pieces' {@link Pieces#REST}, after those from this one on have changed. */
  abstract void boundRest(Pieces changed, int first);

  /** Returns the error that is allowed, relative to the integral of the magnitude. */
  final double tolerance(int lane) {
    return Math.max(MIN_TOLERANCE, RTOL_FRACTION * tile.get(rows.rtol, lane));
  }

  final void forget(int lane) {
    valid &= ~Lanes.of(lane);
  }

  /** Lets go of the memory that a long run took. */
  final void reset() {
    valid = 0;
    Arrays.setAll(pieces, lane -> new Pieces());
  }

  /** Empties a lane's pieces if they were forgotten or an input has changed, and says so. */
  final boolean clearIfStale(int lane) {
    boolean stale = !Lanes.has(valid, lane);
    for (int i = 0, at = lane * inputs.length; i < inputs.length; i++, at++) {
      double input = tile.data[inputs[i] + lane];
      stale |= Double.doubleToRawLongBits(input) != Double.doubleToRawLongBits(lastInputs[at]);
      lastInputs[at] = input;
    }
    if (stale) {
      valid |= Lanes.of(lane);
      versions[lane]++;
      pieces[lane].end = 0;
    }
    return stale;
  }

  /** Adds pieces over an interval. */
  final void append(int lane, double from, double to) {
    Pieces all = pieces[lane];
    int first = all.end;
    for (double low = from, high; low < to; low = high) {
      high = to;
      for (DelayedStates read : factor.reads) {
        double edge = read.nextEdge(lane, low);
        high = edge + Factor.margin(edge) < high ? edge : high;
      }
      int piece = all.end;
      all.grow(1);
      load(lane, low, high);
      fit(lane, piece, low, high, 0, 0);
      int last = piece - STRIDE;
      if (last >= 0
          && all.data[last + COEFFICIENTS] == all.data[piece + COEFFICIENTS]
          && all.isConstant(last)
          && all.isConstant(piece)) {
        all.data[last + TO] = high;
        all.end = piece;
      }
    }
    boundRest(all, first);
  }

  /** Divides pieces until the factor by itself is within the tolerance over an interval. */
  final void resolve(int lane, double from, double to) {
    Pieces all = pieces[lane];
    for (int added = 0, more = 1; more > 0 && added < MAX_DIVISIONS; added += more) {
      double allowed = tolerance(lane) * all.mass(from, to) + UNDERFLOW;
      double worst = 0;
      int first = all.find(from);
      int last = first;
      for (; last < all.end && all.data[last + FROM] < to; last += STRIDE) {
        double error = all.data[last + ERROR] * all.overlap(last, from, to);
        worst = error > worst && isDivisible(all, last) ? error : worst;
      }
      for (int piece = first; worst > allowed && piece < last; piece += STRIDE) {
        if (all.data[piece + ERROR] * all.overlap(piece, from, to) > limit(allowed, worst)) {
          mark(all, piece);
        }
      }
      more = worst > allowed ? divideMarked(lane) : 0;
    }
  }

  /**
   * Returns the error above which a piece is divided. The worst come first, since until they are
   * resolved the integral, and so the allowed error, may seem far too small.
   */
  static double limit(double allowed, double worst) {
    return Math.min(Double.MAX_VALUE, Math.max(allowed, worst * DIVIDED_WITH_WORST));
  }

  static boolean isDivisible(Pieces all, int piece) {
    double margins = Factor.margin(all.data[piece + FROM]) + Factor.margin(all.data[piece + TO]);
    return all.width(piece) > 2 * margins;
  }

  static void mark(Pieces all, int piece) {
    all.data[piece + MARK] = isDivisible(all, piece) ? 1 : 0;
  }

  /** Divides the marked pieces, and returns their number. */
  final int divideMarked(int lane) {
    Pieces all = pieces[lane];
    int marked = 0;
    for (int piece = 0; piece < all.end; piece += STRIDE) {
      marked += (int) all.data[piece + MARK];
    }
    int source = all.end;
    all.grow(marked);
    for (int target = all.end; target > source; ) {
      source -= STRIDE;
      target -= STRIDE;
      if (all.data[source + MARK] == 0) {
        System.arraycopy(all.data, source, all.data, target, STRIDE);
      } else {
        target -= STRIDE;
        divide(lane, source, target);
      }
    }
    boundRest(all, source);
    return marked;
  }

  private void divide(int lane, int source, int left) {
    double[] data = pieces[lane].data;
    int right = left + STRIDE;
    double from = data[source + FROM];
    double to = data[source + TO];
    double error = data[source + ERROR];
    double doubts = data[source + DOUBTS];
    double stalls = data[source + STALLS];
    double cut = from + divisionPoint(lane) * (to - from);
    if (!load(lane, from, to)) {
      // Its segment is gone, so the piece stays as it is. It was resolved when it was new.
      data[source + ERROR] = 0;
      data[source + MARK] = 0;
      System.arraycopy(data, source, data, right, STRIDE);
      System.arraycopy(data, source, data, left, STRIDE);
      data[left + TO] = cut;
      data[right + FROM] = cut;
      return;
    }
    if (factor.switches(lane, from, to)) {
      cut = factor.locateSwitch(lane, from, to);
      doubts = 0;
    }
    Finding first = fit(lane, left, from, cut, doubts, stalls);
    Finding second = fit(lane, right, cut, to, doubts, stalls);
    if (first == Finding.INCONCLUSIVE && second == first) {
      // A polynomial crosses a level only a few times, so fewer samples are needed to see that.
      int increase = factor.switchesOnPolynomials ? MAX_DOUBTS / 2 : 1;
      data[left + DOUBTS] += increase;
      data[right + DOUBTS] += increase;
    }
    // A density has no bounds to show a singular end, where one part's error falls slowly.
    double remaining =
        factor.hasOnePeak
            ? Math.min(data[left + ERROR], data[right + ERROR])
            : Math.max(data[left + ERROR], data[right + ERROR]);
    boolean stalled = first == Finding.SMOOTH && second == first && remaining > error / 4;
    data[left + STALLS] = stalled ? stalls + 1 : 0;
    data[right + STALLS] = data[left + STALLS];
  }

  /** Depends on the tolerance, so that a check with a tighter one samples at other points. */
  private double divisionPoint(int lane) {
    return 0.5 - 0.003 * (-Math.getExponent(tile.get(rows.rtol, lane)) % 17);
  }

  /** What the bounds say of a piece. */
  private enum Finding {
    SMOOTH,
    ROUGH,
    INCONCLUSIVE
  }

  private Finding fit(int lane, int piece, double from, double to, double doubts, double stalls) {
    int finite = 0;
    for (int i = 0; i < samples.length; i++) {
      samples[i] = factor.value(lane, from + 0.5 * (1 + Pieces.SAMPLES.nodes[i]) * (to - from));
      finite += Double.isFinite(samples[i]) ? 1 : 0;
    }
    pieces[lane].interpolate(piece, from, to, samples);
    double[] data = pieces[lane].data;
    data[piece + DOUBTS] = 0;
    data[piece + STALLS] = 0;
    double size = data[piece + SIZE];
    double error = data[piece + ERROR];
    if (!(size + error < Double.POSITIVE_INFINITY)) {
      // Only a part of the piece may be needed, so the edge of the factor's domain is sought.
      data[piece + SIZE] = Double.POSITIVE_INFINITY;
      data[piece + ERROR] = finite % samples.length == 0 ? 0 : Double.POSITIVE_INFINITY;
      return Finding.ROUGH;
    }
    double hidden = factor.hidden(lane, from, to, size);
    boolean unknown = !(hidden < Double.POSITIVE_INFINITY);
    boolean unproven = factor.maySwitch() && hidden != 0;
    boolean doubtful = unproven ? !factor.switches(lane, from, to) : unknown;
    if (doubtful) {
      data[piece + DOUBTS] = unknown ? doubts + 1 : doubts;
    }
    hidden = doubtful && doubts >= MAX_DOUBTS ? 0 : unknown ? Double.POSITIVE_INFINITY : hidden;
    if (error > 0) {
      // The samples' arguments are rounded too.
      double rise = Math.abs(samples[samples.length - 1] - samples[0]);
      double blur = Math.ulp(Math.abs(from) + Math.abs(to)) / (to - from);
      boolean isNoise = stalls >= MAX_STALLS || error < rise * Math.min(blur, MAX_BLUR);
      error = Math.max(isNoise ? 0 : error, ROUNDING * size);
    }
    data[piece + ERROR] = error + hidden;
    data[piece + SIZE] = size + error + hidden;
    return doubtful ? Finding.INCONCLUSIVE : hidden > 0 ? Finding.ROUGH : Finding.SMOOTH;
  }

  /** Loads the segments for an interval, and returns false if one is no longer kept. */
  private boolean load(int lane, double from, double to) {
    for (DelayedStates read : factor.reads) {
      double time = read.timeAt(lane, from + 0.5 * (to - from));
      double finished = ring.get(lane, ring.newest(lane), SegmentRing.END);
      if (time > finished + rows.resolution(finished) + Factor.margin(from)) {
        double latest = Math.max(read.timeAt(lane, from), read.timeAt(lane, to));
        read.load(lane, openSegment(lane, latest));
      } else if (time < tile.get(rows.from, lane)) {
        read.loadHistory(lane);
      } else if (time < ring.oldestTime(lane)) {
        return false;
      } else {
        read.load(lane, ring.find(lane, time));
      }
    }
    return true;
  }
}
