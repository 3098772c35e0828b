package lagwise.solver.internal.method;

import java.util.List;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.internal.past.Segment;
import lagwise.solver.internal.tile.CompiledProgram;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/** The dense output of the attempted step: evaluates the states at any point within it. */
public final class DenseOutput {
  /** Where in the step, from 0 to 1, {@link #evaluate} looks. */
  public final Variable position;

  /** Fits the states that every step interpolates, for lags and event functions. */
  public final List<Program> fitInterpolated;

  private final Tile tile;
  private final Rows rows;
  private final Segment segment;
  private final int interpolatedStates;

  private final CompiledProgram fitAll;
  private final CompiledProgram evaluateAll;

  public DenseOutput(Rows rows, Segment segment, Scheme scheme) {
    tile = rows.tile;
    this.rows = rows;
    this.segment = segment;
    interpolatedStates = rows.equations.interpolated.size();
    position = tile.row();
    fitInterpolated = interpolatedStates == 0 ? List.of() : scheme.fit(interpolatedStates);
    fitAll = tile.bind(scheme.fit(rows.state.size()));
    evaluateAll = tile.bind(List.of(evaluation(rows.state.size())));
  }

  public void fitAll(int lanes) {
    fitAll.atLeast(lanes);
  }

  /** Sets a lane's position, and its point's time, to a time within its step. */
  public void setTime(int lane, double time) {
    double elapsed = time - tile.get(rows.time, lane);
    tile.set(position, lane, elapsed > 0 ? elapsed * tile.get(rows.inverseStep, lane) : 0);
    tile.set(rows.pointTime, lane, elapsed > 0 ? time : tile.get(rows.time, lane));
  }

  /** Returns the program that evaluates only those states at the position. */
  public Program evaluateInterpolated() {
    return interpolatedStates == 0 ? new Program() : evaluation(interpolatedStates);
  }

  /** Sets the point's states to their values at the position. */
  public void evaluate(int lanes) {
    evaluateAll.atLeast(lanes);
  }

  /** Returns what moves the point, with all its states, to the time in a row. */
  public List<Program> pointAt(Variable time) {
    Expr elapsed = time.minus(rows.time);
    Expr within = elapsed.above(Constant.ZERO);
    Program setTime =
        new Program()
            .set(position, within.select(elapsed.times(rows.inverseStep), Constant.ZERO))
            .set(rows.pointTime, within.select(time, rows.time));
    return List.of(setTime, evaluation(rows.state.size()));
  }

  private Program evaluation(int states) {
    return new Program(states).set(rows.point.swept(), segment.value(0, Tile.pinned(position)));
  }
}
