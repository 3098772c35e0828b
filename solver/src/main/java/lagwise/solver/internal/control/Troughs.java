package lagwise.solver.internal.control;

import java.util.Arrays;
import java.util.Set;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.Status;
import lagwise.solver.internal.rhs.SlopeFunction;
import lagwise.solver.internal.system.Equations;
import lagwise.solver.internal.tile.MemberStore;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;
import lagwise.solver.spi.system.StateWarning;

/**
 * Notices a state that sinks to where atol controls it, and grows back. Its errors there were large
 * beside it, and have grown with it. So the member is solved again with its amplifying states
 * controlled relatively. A state that only dies away never causes that, and stays cheap.
 */
public final class Troughs {
  /** How a member's amplifying states are controlled, in the order in which the ways are tried. */
  private enum Control {
    ABSOLUTE,
    RELATIVE,
    /** Relative control found no step, or the trough was below the range of numbers. */
    GIVEN_UP
  }

  /** A trough matters where atol is this many times rtol's share, and after this much growth. */
  private static final double DEPTH = 30;

  /** The envelope falls no faster than this in a step, so that crossing zero is no trough. */
  private static final double FALL = 0.5;

  /**
   * A trough that cannot be followed is worth a warning only if atol is this share of its depth.
   */
  private static final double HARMFUL = 1e-8;

  private static final double RELATIVE_ATOL = 1e-290;

  /**
   * A state about to underflow is lifted. It is then too large, so if it stays negligible the true
   * one does too, whereas from zero it could never show a return.
   */
  private static final double UNDERFLOWING = 1e-280;

  private static final double LIFTED = 1e-250;

  /**
   * A switch would act on noise that changes a tiny state's sign, so it may be off by this share.
   */
  private static final double SIGN_KEEPING = 3e-4;

  /**
   * One amplifying state.
   *
   * @param envelope its recent size, and {@code lowest} the least that this has fallen to
   * @param atol as it was given, and {@code limit} as it holds now
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Tracked(
      int state,
      int place,
      Variable envelope,
      Variable lowest,
      Variable atol,
      Variable limit,
      boolean[] lifted) {}

  private final Tile tile;
  private final Rows rows;
  private final SlopeFunction slopes;
  private final Set<Integer> recorded;
  private final int declaredStates;
  private final Tracked[] tracked;
  private final Control[] controls;
  private final boolean[] harmed;
  private final int[] culprits;
  private final double[] times;
  private final Program follow = new Program();
  private Expr needsLook = Constant.ZERO;

  public Troughs(Rows rows, Equations equations, SlopeFunction slopes, boolean fixedStep) {
    tile = rows.tile;
    this.rows = rows;
    this.slopes = slopes;
    recorded = equations.recorded;
    declaredStates = equations.system.states().size();
    tracked =
        Arrays.stream(fixedStep ? new int[0] : equations.amplifying)
            .mapToObj(state -> track(state, equations.switching.contains(state)))
            .toArray(Tracked[]::new);
    controls = new Control[tile.lanes];
    harmed = new boolean[tile.lanes];
    culprits = new int[tile.lanes];
    times = new double[tile.lanes];
  }

  private Tracked track(int state, boolean switches) {
    Variable inForce = rows.atol.row(rows.place(state));
    Tracked one =
        new Tracked(
            state,
            rows.place(state),
            tile.row(),
            tile.row(),
            tile.row(),
            switches ? tile.row() : inForce,
            new boolean[tile.lanes]);
    if (switches) {
      Expr share = rows.state.row(one.place).abs().times(SIGN_KEEPING);
      follow.set(
          inForce, share.above(Expr.number(RELATIVE_ATOL)).select(share.min(one.limit), one.limit));
    }
    Expr envelope = rows.state.row(one.place).abs().max(one.envelope.times(FALL));
    // Only a fall counts, so that a state which starts from zero has no trough.
    Expr falls = envelope.below(one.envelope.min(one.lowest));
    follow.set(one.envelope, envelope).set(one.lowest, falls.select(envelope, one.lowest));
    Expr size = rows.next.row(one.place).abs();
    Expr risen = one.lowest.times(DEPTH);
    Expr looks =
        risen
            .times(rows.rtol)
            .below(one.atol)
            .and(size.above(risen).or(size.below(Expr.number(UNDERFLOWING))));
    needsLook = Algebra.isZero(needsLook) ? looks : needsLook.or(looks);
    return one;
  }

  /** Returns what runs after every step, before {@link #orNeedsLook}. */
  public Program follow() {
    return follow;
  }

  /** Returns whether a condition holds, or a step is one for {@link #mustRestart} to look at. */
  public Expr orNeedsLook(Expr condition) {
    return tracked.length == 0 ? condition : condition.or(needsLook);
  }

  /** Takes up the tolerances that the rows now hold. */
  public void prepare() {
    for (Tracked one : tracked) {
      tile.copy(rows.atol.row(one.place), one.atol);
    }
  }

  public void newMember(int lane) {
    controls[lane] = Control.ABSOLUTE;
    harmed[lane] = false;
  }

  /** Starts an attempt at a member whose state is loaded. */
  public void begin(int lane) {

    for (Tracked one : tracked) {
      one.lifted[lane] = false;
      setAtol(one, lane, tile.get(one.atol, lane));
      forgetTrough(one, lane);
      if (controls[lane] == Control.RELATIVE) {
        controlRelatively(one, lane);
      }
    }
  }

  /** Takes in the values that events have given to the states, at the start or after a step. */
  public void afterEvents(int lane, boolean atStart) {
    for (Tracked one : tracked) {
      double size = size(one, lane);
      if (size > 0 && (atStart || size != Math.abs(tile.get(rows.next, one.place, lane)))) {
        tile.set(one.envelope, lane, size);
        tile.set(one.lowest, lane, Math.min(size, tile.get(one.lowest, lane)));
        if (controls[lane] == Control.RELATIVE && !one.lifted[lane]) {
          controlRelatively(one, lane);
        }
      }
    }
  }

  /** Looks at a lane that has just moved, and returns whether its member must be solved again. */
  public boolean mustRestart(int lane) {
    for (Tracked one : tracked) {
      double size = size(one, lane);
      double risen = DEPTH * tile.get(one.lowest, lane);
      double atol = tile.get(one.atol, lane);
      if (!(risen * tile.get(rows.rtol, lane) < atol)) {
        continue;
      }
      if (risen == 0 && controls[lane] == Control.RELATIVE) {
        controlRelatively(one, lane);
      } else if (size > 0 && size < UNDERFLOWING) {
        lift(one, lane);
      } else if (size > risen || size == 0) {
        harmed[lane] |= atol > HARMFUL * risen / DEPTH;
        forgetTrough(one, lane);
        if (grows(one, lane) && returns(one, lane, size * DEPTH * DEPTH > atol)) {
          return true;
        }
      }
    }
    return false;
  }

  /** Returns whether a member that ends this way must be solved again, without relative control. */
  public boolean givesUp(int lane, Status status) {
    boolean givesUp = controls[lane] == Control.RELATIVE && foundNoStep(status);
    controls[lane] = givesUp ? Control.GIVEN_UP : controls[lane];
    return givesUp;
  }

  /** Tells of a state that came back from a trough in which it could not be controlled. */
  public void report(int lane, Status status, MemberStore store, int member) {
    if (controls[lane] == Control.GIVEN_UP && harmed[lane] && !foundNoStep(status)) {
      store.warn(member, StateWarning.SANK, culprits[lane], times[lane]);
    }
  }

  private static boolean foundNoStep(Status status) {
    return status == Status.STEP_TOO_SMALL || status == Status.STIFF;
  }

  private boolean returns(Tracked one, int lane, boolean visibly) {
    if (one.lifted[lane] && visibly && isFed(one, lane)) {
      // How deep it sank makes no difference to what a source has put there since.
      one.lifted[lane] = false;
      return false;
    }
    boolean lost = one.lifted[lane];
    if (lost ? visibly && controls[lane] != Control.GIVEN_UP : controls[lane] == Control.ABSOLUTE) {
      // A chain's state has no name, but it amplifies only if one of the system's does.
      culprits[lane] = one.state < declaredStates ? one.state : tracked[0].state;
      times[lane] = tile.get(rows.time, lane);
      controls[lane] = lost ? Control.GIVEN_UP : Control.RELATIVE;
      return !lost;
    }
    return false;
  }

  /** A state that is still zero may start as a high power of the time, and has no size to go by. */
  private void controlRelatively(Tracked one, int lane) {
    forgetTrough(one, lane);
    if (size(one, lane) > 0) {
      setAtol(one, lane, RELATIVE_ATOL);
    } else {
      tile.set(one.lowest, lane, 0);
    }
  }

  private void lift(Tracked one, int lane) {
    one.lifted[lane] = true;
    tile.set(
        rows.state, one.place, lane, Math.copySign(LIFTED, tile.get(rows.state, one.place, lane)));
    setAtol(one, lane, Math.max(LIFTED, tile.get(one.limit, lane)));
    forgetTrough(one, lane);
    slopes.restart(lane);
  }

  private void setAtol(Tracked one, int lane, double atol) {
    tile.set(one.limit, lane, atol);
    tile.set(rows.atol, one.place, lane, atol);
  }

  /** Returns whether a state would grow as fast if all that were lifted were zero. */
  private boolean isFed(Tracked one, int lane) {
    slopes.atPresent(lane);
    for (Tracked other : tracked) {
      if (other.lifted[lane]) {
        if (recorded.contains(other.state)) {
          return false;
        }
        tile.set(rows.point, other.place, lane, 0);
      }
    }
    slopes.one(lane);
    return tile.get(rows.pointSlope, one.place, lane) / tile.get(rows.slope, one.place, lane) > 0.5;
  }

  private void forgetTrough(Tracked one, int lane) {
    double size = size(one, lane);
    tile.set(one.envelope, lane, size);
    tile.set(one.lowest, lane, size > 0 ? size : Double.POSITIVE_INFINITY);
  }

  private boolean grows(Tracked one, int lane) {
    double state = tile.get(rows.state, one.place, lane);
    return Math.signum(state) * tile.get(rows.slope, one.place, lane) > 0;
  }

  private double size(Tracked one, int lane) {
    return Math.abs(tile.get(rows.state, one.place, lane));
  }
}
