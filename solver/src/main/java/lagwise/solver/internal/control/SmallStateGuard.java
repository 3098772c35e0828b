package lagwise.solver.internal.control;

import java.util.Arrays;
import java.util.Set;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.Status;
import lagwise.solver.internal.rhs.RhsEvaluator;
import lagwise.solver.internal.tile.MemberStore;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;
import lagwise.solver.spi.system.StateWarning;

/**
 * Detects a state that decays until atol dominates its tolerance, and then grows again. Its
 * relative error at the minimum was large, and persists as it grows. So the member is solved again,
 * with pure relative error control for the states that can amplify themselves. A state that only
 * decays never triggers this, and stays cheap.
 */
public final class SmallStateGuard {
  /** The error control of a member's amplifying states, in the order in which they are tried. */
  private enum Control {
    ABSOLUTE,
    RELATIVE,
    /** Relative control made the step size underflow, or the state itself underflowed. */
    GIVEN_UP
  }

  /** A minimum matters if atol is this many times rtol |y| there, and |y| then grows as much. */
  private static final double DEPTH = 30;

  /** The envelope of |y| falls by at most this factor a step, so a zero crossing is no minimum. */
  private static final double FALL = 0.5;

  /** A minimum that cannot be resolved gets a warning only if atol exceeds this fraction of it. */
  private static final double HARMFUL = 1e-8;

  private static final double RELATIVE_ATOL = 1e-290;

  /**
   * A state about to underflow is raised to a floor. That overestimates it, so if it stays
   * negligible the true one does too. From exactly zero it could never grow again.
   */
  private static final double UNDERFLOWING = 1e-280;

  private static final double LIFTED = 1e-250;

  /**
   * The atol of a state that a switch depends on is at most this fraction of the state, so that
   * errors cannot change its sign and flip the switch.
   */
  private static final double SIGN_KEEPING = 3e-4;

  /**
   * One amplifying state.
   *
   * @param envelope its recent magnitude
   * @param lowest the minimum of that envelope
   * @param atol as the user gave it
   * @param limit the atol in force
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Tracked(
      int state,
      int index,
      Variable envelope,
      Variable lowest,
      Variable atol,
      Variable limit,
      boolean[] lifted) {}

  private final Tile tile;
  private final Rows rows;
  private final RhsEvaluator rhs;
  private final Set<Integer> recorded;
  private final int declaredStates;
  private final Tracked[] tracked;
  private final Control[] controls;
  private final boolean[] affected;
  private final int[] affectedStates;
  private final double[] times;
  private final Program follow = new Program();
  private Expr needsCheck = Constant.ZERO;

  public SmallStateGuard(Rows rows, RhsEvaluator rhs) {
    tile = rows.tile;
    this.rows = rows;
    this.rhs = rhs;
    recorded = rows.equations.recorded;
    declaredStates = rows.equations.system.states().size();
    tracked =
        Arrays.stream(rows.fixedStep ? new int[0] : rows.equations.findAmplifyingStates())
            .mapToObj(state -> track(state, rows.equations.switching.contains(state)))
            .toArray(Tracked[]::new);
    controls = new Control[tile.lanes];
    affected = new boolean[tile.lanes];
    affectedStates = new int[tile.lanes];
    times = new double[tile.lanes];
  }

  private Tracked track(int state, boolean switches) {
    Variable inForce = rows.atol.row(rows.index(state));
    Tracked one =
        new Tracked(
            state,
            rows.index(state),
            tile.row(),
            tile.row(),
            tile.row(),
            switches ? tile.row() : inForce,
            new boolean[tile.lanes]);
    if (switches) {
      Expr fraction = rows.state.row(one.index).abs().times(SIGN_KEEPING);
      Expr usable = fraction.above(Expr.number(RELATIVE_ATOL));
      follow.set(inForce, usable.select(fraction.min(one.limit), one.limit));
    }
    Expr envelope = rows.state.row(one.index).abs().max(one.envelope.times(FALL));
    // Only a decrease counts, so that a state which starts from zero has no minimum.
    Expr falls = envelope.below(one.envelope.min(one.lowest));
    follow.set(one.envelope, envelope).set(one.lowest, falls.select(envelope, one.lowest));
    Expr size = rows.next.row(one.index).abs();
    Expr risen = one.lowest.times(DEPTH);
    Expr risesOrUnderflows = size.above(risen).or(size.below(Expr.number(UNDERFLOWING)));
    Expr suspect = risen.times(rows.rtol).below(one.atol).and(risesOrUnderflows);
    needsCheck = Algebra.isZero(needsCheck) ? suspect : needsCheck.or(suspect);
    return one;
  }

  /** Returns what runs after every step, before {@link #orNeedsCheck}. */
  public Program follow() {
    return follow;
  }

  /** Returns a condition, extended to the steps that {@link #mustRestart} must examine. */
  public Expr orNeedsCheck(Expr condition) {
    return tracked.length == 0 ? condition : condition.or(needsCheck);
  }

  /** Records the absolute tolerances of a new job. */
  public void prepare() {
    for (Tracked one : tracked) {
      tile.copy(rows.atol.row(one.index), one.atol);
    }
  }

  public void newMember(int lane) {
    controls[lane] = Control.ABSOLUTE;
    affected[lane] = false;
  }

  /** Starts an attempt at a member whose state is loaded. */
  public void begin(int lane) {

    for (Tracked one : tracked) {
      one.lifted[lane] = false;
      setAtol(one, lane, tile.get(one.atol, lane));
      resetMinimum(one, lane);
      if (controls[lane] == Control.RELATIVE) {
        controlRelatively(one, lane);
      }
    }
  }

  /** Accounts for the values that events have assigned, at the start or after a step. */
  public void afterEvents(int lane, boolean atStart) {
    for (Tracked one : tracked) {
      double size = size(one, lane);
      if (size > 0 && (atStart || size != Math.abs(tile.get(rows.next, one.index, lane)))) {
        tile.set(one.envelope, lane, size);
        tile.set(one.lowest, lane, Math.min(size, tile.get(one.lowest, lane)));
        if (controls[lane] == Control.RELATIVE && !one.lifted[lane]) {
          controlRelatively(one, lane);
        }
      }
    }
  }

  /** Examines a lane that has just advanced, and returns whether to solve its member again. */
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
        affected[lane] |= atol > HARMFUL * risen / DEPTH;
        resetMinimum(one, lane);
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

  /** Warns of a state that grew again from a minimum at which its error could not be controlled. */
  public void report(int lane, Status status, MemberStore store, int member) {
    if (controls[lane] == Control.GIVEN_UP && affected[lane] && !foundNoStep(status)) {
      store.warn(member, StateWarning.SANK, affectedStates[lane], times[lane]);
    }
  }

  private static boolean foundNoStep(Status status) {
    return status == Status.STEP_TOO_SMALL || status == Status.STIFF;
  }

  private boolean returns(Tracked one, int lane, boolean visibly) {
    if (one.lifted[lane] && visibly && hasInflow(one, lane)) {
      // A source term dominates its growth, so the depth of the minimum does not matter.
      one.lifted[lane] = false;
      return false;
    }
    boolean lost = one.lifted[lane];
    if (lost ? visibly && controls[lane] != Control.GIVEN_UP : controls[lane] == Control.ABSOLUTE) {
      // A linear chain's state has no name, but it amplifies only if one of the model's does.
      affectedStates[lane] = one.state < declaredStates ? one.state : tracked[0].state;
      times[lane] = tile.get(rows.time, lane);
      controls[lane] = lost ? Control.GIVEN_UP : Control.RELATIVE;
      return !lost;
    }
    return false;
  }

  /**
   * A state that is still zero keeps its atol: it may start as a high power of t, whose relative
   * error no step can bound.
   */
  private void controlRelatively(Tracked one, int lane) {
    resetMinimum(one, lane);
    if (size(one, lane) > 0) {
      setAtol(one, lane, RELATIVE_ATOL);
    } else {
      tile.set(one.lowest, lane, 0);
    }
  }

  private void lift(Tracked one, int lane) {
    one.lifted[lane] = true;
    tile.set(
        rows.state, one.index, lane, Math.copySign(LIFTED, tile.get(rows.state, one.index, lane)));
    setAtol(one, lane, Math.max(LIFTED, tile.get(one.limit, lane)));
    resetMinimum(one, lane);
    rhs.restart(lane);
  }

  private void setAtol(Tracked one, int lane, double atol) {
    tile.set(one.limit, lane, atol);
    tile.set(rows.atol, one.index, lane, atol);
  }

  /** Returns whether a state keeps half its growth rate with all states at the floor set to 0. */
  private boolean hasInflow(Tracked one, int lane) {
    rhs.atPresent(lane);
    for (Tracked other : tracked) {
      if (other.lifted[lane]) {
        if (recorded.contains(other.state)) {
          return false;
        }
        tile.set(rows.point, other.index, lane, 0);
      }
    }
    rhs.one(lane);
    return tile.get(rows.pointDerivative, one.index, lane)
            / tile.get(rows.derivative, one.index, lane)
        > 0.5;
  }

  private void resetMinimum(Tracked one, int lane) {
    double size = size(one, lane);
    tile.set(one.envelope, lane, size);
    tile.set(one.lowest, lane, size > 0 ? size : Double.POSITIVE_INFINITY);
  }

  private boolean grows(Tracked one, int lane) {
    double state = tile.get(rows.state, one.index, lane);
    return Math.signum(state) * tile.get(rows.derivative, one.index, lane) > 0;
  }

  private double size(Tracked one, int lane) {
    return Math.abs(tile.get(rows.state, one.index, lane));
  }
}
