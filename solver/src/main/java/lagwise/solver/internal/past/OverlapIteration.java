package lagwise.solver.internal.past;

import java.util.Arrays;
import java.util.Objects;
import lagwise.kernel.spi.expr.Expr;
import lagwise.solver.Status;
import lagwise.solver.internal.tile.Lanes;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/**
 * Fixed-point iteration for a step that is longer than a delay, and so reads its own dense output
 * (Bellen and Zennaro, Numerical Methods for Delay Differential Equations, 2003). The lane predicts
 * that polynomial, and repeats the step until two iterates agree. Other lanes go on meanwhile.
 *
 * <p>A constant delay d well below the step is <em>anchored</em>: a stage with the state Y reads Y
 * + p(t - d) - p(t), where p is the iterate. Its error then matters only in proportion to d, and
 * the method reduces to the ordinary one as d vanishes.
 */
final class OverlapIteration {
  private static final double ANCHOR_BELOW = 0.5;
  private static final double MAX_EXTRAPOLATION = 4;

  /** An adaptive step agrees with its iterate to this fraction of the tolerance, or is halved. */
  private static final double AGREEMENT = 0.1;

  private static final int MAX_ADAPTIVE_ITERATIONS = 8;

  /** A fixed step is repeated until rounding takes over, so that it keeps its order. */
  private static final double ROUNDING = 1e-14;

  private static final double NOISE = 1e-10;
  private static final int MAX_FIXED_ITERATIONS = 100;

  private final Tile tile;
  private final Rows rows;
  private final SegmentRing ring;
  private final boolean fixed;
  private final Lag[] constantLags;
  private final double[] furthest;
  private final double[] influence;
  private final double[] lastChange;
  private final int[] iterations;
  private final int[] fields;
  private final double[] guessed;
  private int anchored;
  private int touched;
  private int hasGuess;
  private int continuous;

  OverlapIteration(Rows rows, SegmentRing ring, Lag[] lags) {
    tile = rows.tile;
    this.rows = rows;
    this.ring = ring;
    fixed = rows.fixedStep;
    constantLags =
        Arrays.stream(lags)
            .filter(lag -> lag.affectsDerivatives && lag.delay != null && !lag.isNeutral())
            .toArray(Lag[]::new);
    furthest = new double[tile.lanes];
    influence = new double[tile.lanes];
    lastChange = new double[tile.lanes];
    iterations = new int[tile.lanes];
    fields = Arrays.stream(ring.states).map(ring::field).toArray();
    guessed = new double[2 * fields.length];
  }

  /** Returns whether a step anchors a delay, given the shortest one that is not zero. */
  static Expr anchors(Expr shortestDelay, Expr h) {
    return shortestDelay.below(h.times(ANCHOR_BELOW));
  }

  /** Begins a step in which these lanes anchor a delay. */
  void beginStep(int anchoring) {
    anchored = anchoring;
    touched = 0;
    for (int rest = anchoring; rest != 0; rest = Lanes.rest(rest)) {
      int lane = Lanes.first(rest);
      double h = tile.get(rows.step, lane);
      touch(lane);
      for (Lag lag : constantLags) {
        double delay = tile.get(Objects.requireNonNull(lag.delay), lane);
        if (delay > 0 && delay < h * ANCHOR_BELOW) {
          lag.anchor(lane, Lag.UNKNOWN);
          influence[lane] = Math.max(influence[lane], Math.min(1, 4 * delay / h));
        }
      }
    }
  }

  /** Returns the offset of a lane's iterate, noting that the step depends on it up to this time. */
  int guess(int lane, double time, boolean throughAnchor) {
    touch(lane);
    furthest[lane] = Math.max(furthest[lane], Math.min(time, tile.get(rows.end, lane)));
    influence[lane] = throughAnchor ? influence[lane] : 1;
    int open = ring.open(lane);
    if (!Lanes.has(hasGuess, lane)) {
      hasGuess |= Lanes.of(lane);
      predict(lane, open);
    }
    return open;
  }

  /** Returns the delay below which a lane's step anchors, which is 0 if it anchors none. */
  double anchorLimit(int lane) {
    return Lanes.has(anchored, lane) ? ANCHOR_BELOW * tile.get(rows.step, lane) : 0;
  }

  /** Does as {@link #guess} for the present time of an anchored link. */
  int anchor(int lane, double time, double delay) {
    influence[lane] = Math.max(influence[lane], Math.min(1, 4 * delay / tile.get(rows.step, lane)));
    return guess(lane, time, true);
  }

  /** Notes that a change in a lane's iterate matters in at least this proportion. NaN is 1. */
  void raiseInfluence(int lane, double proportion) {
    influence[lane] = proportion < 1 ? Math.max(influence[lane], proportion) : 1;
  }

  /** Drops a lane's iterate, and forbids predicting the next from the last segment. */
  void breakOff(int lane) {
    dropGuess(lane);
    continuous &= ~Lanes.of(lane);
    iterations[lane] = 0;
  }

  void dropGuess(int lane) {
    hasGuess &= ~Lanes.of(lane);
  }

  /** Returns the lanes that anchor a delay in this step. */
  int anchored() {
    return anchored;
  }

  /** Ends an attempt: returns the accepted lanes, less those whose iteration has not converged. */
  int review(int accepted) {
    for (int rest = anchored; rest != 0; rest = Lanes.rest(rest)) {
      for (Lag lag : constantLags) {
        lag.forget(Lanes.first(rest));
      }
    }
    anchored = 0;
    int kept = accepted;
    for (int rest = touched; rest != 0; rest = Lanes.rest(rest)) {
      int lane = Lanes.first(rest);
      if (!hasConverged(lane, Lanes.has(accepted, lane))) {
        kept &= ~Lanes.of(lane);
      }
    }
    hasGuess &= ~kept;
    continuous |= kept;
    return kept;
  }

  private void touch(int lane) {
    if (!Lanes.has(touched, lane)) {
      touched |= Lanes.of(lane);
      furthest[lane] = tile.get(rows.time, lane);
      influence[lane] = 0;
    }
  }

  private boolean hasConverged(int lane, boolean accurate) {
    double change = updateProvisional(lane);
    int repeat = iterations[lane]++;
    boolean improves = repeat < 2 ? !Double.isNaN(change) : change < lastChange[lane];
    lastChange[lane] = change;
    if (fixed ? change <= ROUNDING || (change <= NOISE && !improves) : change <= AGREEMENT) {
      iterations[lane] = 0;
      return accurate;
    }
    boolean converging = fixed ? accurate : improves && (accurate || repeat == 0);
    if (converging && repeat < (fixed ? MAX_FIXED_ITERATIONS : MAX_ADAPTIVE_ITERATIONS)) {
      rows.steps.repeat(lane);
      return false;
    }
    breakOff(lane);
    if (fixed && repeat > 0) {
      rows.statuses.end(lane, Status.STEP_TOO_LONG);
    }
    rows.steps.reject(lane, 0.5 * tile.get(rows.step, lane));
    return false;
  }

  /** Stores the result as the next iterate, and returns its scaled change times its influence. */
  private double updateProvisional(int lane) {
    int open = ring.open(lane);
    double far = furthest[lane];
    double near = 0.5 * (tile.get(rows.time, lane) + far);
    for (int i = 0; i < fields.length; i++) {
      guessed[2 * i] = ring.value(lane, open, fields[i], near);
      guessed[2 * i + 1] = ring.value(lane, open, fields[i], far);
    }
    ring.writeProvisional(lane);
    double change = 0;
    for (int i = 0; i < fields.length; i++) {
      double early = ring.value(lane, open, fields[i], near) - guessed[2 * i];
      double late = ring.value(lane, open, fields[i], far) - guessed[2 * i + 1];
      change = Math.max(change, Math.max(Math.abs(early), Math.abs(late)) / scale(lane, i));
    }
    return change * influence[lane];
  }

  private double scale(int lane, int recorded) {
    int index = ring.indices[recorded];
    double atStart = Math.abs(tile.get(rows.state, index, lane));
    double size = Math.max(atStart, Math.abs(tile.get(rows.next, index, lane)));
    double atol = tile.get(rows.atol, index, lane);
    return fixed ? size + atol : atol + tile.get(rows.rtol, lane) * size;
  }

  /** The first iterate extrapolates the last segment if that is long enough, else the tangent. */
  private void predict(int lane, int open) {
    int last = ring.newest(lane);
    if (Lanes.has(continuous, lane)
        && tile.get(rows.step, lane) * ring.get(lane, last, SegmentRing.INVERSE)
            <= MAX_EXTRAPOLATION) {
      ring.copy(last, open);
      return;
    }
    ring.clear(open);
    ring.set(lane, open, SegmentRing.START, tile.get(rows.time, lane));
    ring.set(lane, open, SegmentRing.INVERSE, 1);
    for (int i = 0; i < fields.length; i++) {
      double derivative = tile.get(rows.derivative, ring.indices[i], lane);
      ring.set(lane, open, fields[i], tile.get(rows.state, ring.indices[i], lane));
      ring.set(lane, open, fields[i] + 1, Double.isFinite(derivative) ? derivative : 0);
    }
  }
}
