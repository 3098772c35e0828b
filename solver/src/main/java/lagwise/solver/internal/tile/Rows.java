package lagwise.solver.internal.tile;

import java.util.List;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Processor;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.internal.system.Equations;
import lagwise.solver.spi.system.DelaySystem;
import lagwise.solver.spi.system.TimeResolution;

/**
 * What every part of the stepper knows: the tile, its common rows, and the lanes that have ended.
 */
public final class Rows {
  /** Never zero, or a state that stays at zero would have an error of 0/0. */
  public static final double MIN_ATOL = 1e-150;

  /** The span. */
  public final Variable from;

  public final Variable until;

  /** The step: its start, end, length and one over that. */
  public final Variable time;

  public final Variable end;
  public final Variable step;
  public final Variable inverseStep;

  /** The next time that a step must land on. */
  public final Variable stop;

  public final Variable rtol;
  public final Tile.Block atol;

  /** The largest size that counts towards each state's tolerance; empty unless some are angles. */
  final Tile.Block ceiling;

  /** The states at the step's start and end. */
  public final Tile.Block state;

  public final Tile.Block next;

  /** The states, and their time, at which the model's expressions are evaluated. */
  public final Tile.Block point;

  public final Variable pointTime;

  /** The slopes at the step's start, and where the right-hand side writes those at the point. */
  public final Tile.Block slope;

  public final Tile.Block pointSlope;

  public final Tile tile;
  public final LaneStatuses endings = new LaneStatuses();

  private final int[] places;
  private final List<DelaySystem.State> declared;
  private final int modelledStates;

  public Rows(Tile tile, Equations equations) {
    this.tile = tile;
    places = equations.places();
    from = tile.row();
    until = tile.row();
    time = tile.row();
    end = tile.row();
    step = tile.row();
    inverseStep = tile.row();
    stop = tile.row();
    rtol = tile.row();
    pointTime = tile.row();
    atol = tile.block(places.length);
    ceiling = tile.block(equations.turns.isEmpty() ? 0 : places.length);
    state = tile.block(places.length);
    next = tile.block(places.length);
    point = tile.block(places.length);
    slope = tile.block(places.length);
    pointSlope = tile.block(places.length);
    declared = equations.system.states();
    modelledStates = equations.modelledStates;
  }

  public void prepare(SolverSettings settings, Times span) {
    tile.fill(from, span.from());
    tile.fill(until, span.until());
    tile.fill(rtol, settings.rtol());
    double tightest = settings.atol();
    for (int i = 0; i < places.length; i++) {
      // A chain may carry any of the states, so it is held as tightly as any.
      double hidden = i < modelledStates ? tightest : settings.atol();
      double given = i < declared.size() ? settings.atol(declared.get(i).name()) : hidden;
      tightest = Math.min(tightest, given);
      tile.fill(atol.row(places[i]), Math.max(given, MIN_ATOL));
    }
  }

  /** Returns a state's row within a block. Those that are interpolated at every step come first. */
  public int place(int stateIndex) {
    return places[stateIndex];
  }

  /** Returns the step's length over a state's tolerance. Place 0 also serves for a sweep. */
  public Expr errorWeight(int place) {
    Expr size = state.row(place).abs().max(next.row(place).abs());
    if (ceiling.size() == 0) {
      return Tile.pinned(step).dividedBy(size.fma(Tile.pinned(rtol), atol.row(place)));
    }
    // A large angle is still known no better than it is rounded.
    Expr least = size.fma(Expr.number(0x1p-52), atol.row(place));
    return Tile.pinned(step).dividedBy(ceiling.row(place).min(size).fma(Tile.pinned(rtol), least));
  }

  /** Returns the time of a stage. The last is the step's end itself, not a rounding error off. */
  public Expr timeAt(double node) {
    return node == 1 ? end : step.fma(Expr.number(node), time);
  }

  public double timeAt(double node, int lane) {
    return node == 1
        ? tile.get(end, lane)
        : Processor.fma(tile.get(step, lane), node, tile.get(time, lane));
  }

  /** Moves a lane's point to its state at the step's start. */
  public void pointAtPresent(int lane) {
    tile.copy(state, point, lane);
    tile.set(pointTime, lane, tile.get(time, lane));
  }

  /** Returns the distance within which other times count as this one. */
  public double slack(double t) {
    return TimeResolution.at(t, tile.get(from, 0));
  }

  public Expr slack(Expr t) {
    return TimeResolution.at(t, from);
  }
}
