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
 * What all layers of a stepper share: the equations, the {@link Tile}, and its rows for the inputs,
 * time, step size, tolerances, states and derivatives.
 */
public final class Rows {
  /** Never zero, or a state that stays at zero would have an error of 0/0. */
  public static final double MIN_ATOL = 1e-150;

  /** The span. */
  public final Variable from;

  public final Variable until;

  /** The current step: its start t, its end, its size h, and 1/h. */
  public final Variable time;

  public final Variable end;
  public final Variable step;
  public final Variable inverseStep;

  /** The next time that a step must land on. */
  public final Variable stop;

  public final Variable rtol;
  public final Tile.Block atol;

  /** A cap on |y| in the tolerance atol + rtol |y|. Empty unless some states are angles. */
  final Tile.Block maxScale;

  /** The states at the step's start and end. */
  public final Tile.Block state;

  public final Tile.Block next;

  /** The point (y, t) at which the model's expressions are evaluated, such as a stage. */
  public final Tile.Block point;

  public final Variable pointTime;

  /** The derivatives y' at the step's start, and at the point. */
  public final Tile.Block derivative;

  public final Tile.Block pointDerivative;

  public final Tile tile;
  public final Equations equations;
  public final boolean fixedStep;
  public final Hoister hoister;
  public final InputRows inputs;
  public final StepState steps;
  public final LaneStatuses statuses = new LaneStatuses();

  private final int[] indices;

  public Rows(Tile tile, Equations equations, boolean fixedStep) {
    this.tile = tile;
    this.equations = equations;
    this.fixedStep = fixedStep;
    indices = equations.indices();
    from = tile.row();
    until = tile.row();
    time = tile.row();
    end = tile.row();
    step = tile.row();
    inverseStep = tile.row();
    stop = tile.row();
    rtol = tile.row();
    pointTime = tile.row();
    atol = tile.block(indices.length);
    maxScale = tile.block(equations.periods.isEmpty() ? 0 : indices.length);
    state = tile.block(indices.length);
    next = tile.block(indices.length);
    point = tile.block(indices.length);
    derivative = tile.block(indices.length);
    pointDerivative = tile.block(indices.length);
    hoister = new Hoister(this);
    inputs = new InputRows(this, hoister);
    steps = new StepState(tile);
  }

  public void prepare(SolverSettings settings, Times span) {
    tile.fill(from, span.from());
    tile.fill(until, span.until());
    tile.fill(rtol, settings.rtol());
    List<DelaySystem.State> declared = equations.system.states();
    double tightest = settings.atol();
    for (int i = 0; i < indices.length; i++) {
      // A linear chain may delay any of the states, so it gets the smallest of their tolerances.
      double hidden = i < equations.modelledStates ? tightest : settings.atol();
      double given = i < declared.size() ? settings.atol(declared.get(i).name()) : hidden;
      tightest = Math.min(tightest, given);
      tile.fill(atol.row(indices[i]), Math.max(given, MIN_ATOL));
    }
  }

  /** Returns a state's row within a block. Those that are interpolated at every step come first. */
  public int index(int stateIndex) {
    return indices[stateIndex];
  }

  /** Returns h / (atol + rtol |y|) for one state. In a loop over the states, pass 0. */
  public Expr errorWeight(int index) {
    Expr size = state.row(index).abs().max(next.row(index).abs());
    if (maxScale.size() == 0) {
      return Tile.pinned(step).dividedBy(size.fma(Tile.pinned(rtol), atol.row(index)));
    }
    // The tolerance of a large angle cannot be below its rounding error.
    Expr floor = size.fma(Expr.number(0x1p-52), atol.row(index));
    return Tile.pinned(step).dividedBy(maxScale.row(index).min(size).fma(Tile.pinned(rtol), floor));
  }

  /** Returns the time of a stage. For the node 1 it is the step's end exactly, without rounding. */
  public Expr timeAt(double node) {
    return node == 1 ? end : step.fma(Expr.number(node), time);
  }

  public double timeAt(double node, int lane) {
    return node == 1
        ? tile.get(end, lane)
        : Processor.fma(tile.get(step, lane), node, tile.get(time, lane));
  }

  /** Sets a lane's point to the state and time at the step's start. */
  public void pointAtPresent(int lane) {
    tile.copy(state, point, lane);
    tile.set(pointTime, lane, tile.get(time, lane));
  }

  /** Returns the distance within which other times count as this one. */
  public double resolution(double t) {
    return TimeResolution.at(t, tile.get(from, 0));
  }

  public Expr resolution(Expr t) {
    return TimeResolution.at(t, from);
  }
}
