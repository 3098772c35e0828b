package lagwise.solver.internal.past;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.internal.tile.Rows;

/** Reads at each stage's point in turn, as large systems and varying delays need. */
final class StageByStageReader implements StageReader {
  private final Rows rows;
  private final PointReader points;
  private final boolean varies;

  StageByStageReader(Rows rows, PointReader points) {
    this.rows = rows;
    this.points = points;
    varies = points.varies();
  }

  @Override
  public List<Lag> lags() {
    return points.lags();
  }

  @Override
  public boolean readsAhead() {
    return false;
  }

  @Override
  public void readStage(int lanes, boolean timeMoved) {
    if (timeMoved || varies) {
      points.read(lanes);
    }
  }

  @Override
  public void readAtPresent(int lane) {
    points.readAtPresent(lane);
  }

  @Override
  public Map<Expr, Expr> valuesAt(double node) {
    Map<Expr, Expr> values = new HashMap<>();
    for (Lag lag : lags()) {
      for (Expr polynomial : lag.polynomials().values()) {
        values.put(polynomial, Exprs.substitute(polynomial, Map.of(Variable.TIME, rows.pointTime)));
      }
    }
    return values;
  }
}
