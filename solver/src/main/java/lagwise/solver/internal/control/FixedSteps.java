package lagwise.solver.internal.control;

import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.SolverSettings;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/** Fixed steps on the grid t0 + nh. A step is accepted unless one of its results is not finite. */
public final class FixedSteps implements StepRule {
  private final Rows rows;
  private final Variable stepSize;

  /** Zero after a step, unless one of its results is not finite. */
  private final Variable probe;

  public FixedSteps(Rows rows) {
    this.rows = rows;
    stepSize = rows.tile.row();
    probe = rows.tile.row();
  }

  @Override
  public Proposal propose() {
    // Counted from the start, so that breakpoints and rounding never shift the grid.
    Expr elapsed = rows.time.plus(rows.resolution(rows.time)).minus(rows.from);
    Expr end = Expr.apply(Op.FLOOR, elapsed.dividedBy(stepSize)).plus(1).fma(stepSize, rows.from);
    return new Proposal(new Program().set(probe, Constant.ZERO), end, end, Constant.ONE);
  }

  @Override
  public Acceptance accept() {
    Variable sum = Tile.pinned(probe);
    Expr zero =
        rows.pointDerivative.swept().fma(Constant.ZERO, rows.next.swept().fma(Constant.ZERO, sum));
    Expr finite = probe.equalTo(Constant.ZERO);
    return new Acceptance(
        new Program(rows.state.size()).set(sum, zero), new Program(), finite, finite.not());
  }

  @Override
  public void prepare(SolverSettings settings) {
    rows.tile.fill(stepSize, settings.step().orElseThrow());
  }

  @Override
  public void begin(int lane) {}

  @Override
  public boolean hasStepUnderflow(int lane) {
    return metNaN(lane);
  }

  @Override
  public boolean metNaN(int lane) {
    return Double.isNaN(rows.tile.get(probe, lane));
  }
}
