package lagwise.solver.internal.rhs;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;
import lagwise.solver.spi.system.Diffusion;

/**
 * The factors of multiplicative noise, held at their values from the start of each cell of the
 * fixed grid. Steps that divide a cell share its Brownian increment, so a factor taken at a later
 * state would be correlated with its own noise, which adds Stratonovich's drift to Itô's integral.
 *
 * <p>An event or a switch may still change a factor within a cell. It is then evaluated at the
 * state from the cell's start, to which the events since have been applied too.
 */
public final class NoiseFactors {
  private final Tile tile;
  private final Rows rows;
  private final Tile.Block stateAtCellStart;

  /** The row of each factor, by the index of the hidden state whose derivative it is. */
  private final Map<Integer, Variable> byIndex = new LinkedHashMap<>();

  private final int[] indices;
  private final Variable[] factors;

  NoiseFactors(Rows rows, List<Diffusion> diffusions) {
    tile = rows.tile;
    this.rows = rows;
    for (Diffusion term : diffusions) {
      if (!term.additive()) {
        byIndex.computeIfAbsent(rows.index(term.carrier().orElseThrow()), absent -> tile.row());
      }
    }
    indices = byIndex.keySet().stream().mapToInt(Integer::intValue).toArray();
    factors = byIndex.values().toArray(new Variable[0]);
    stateAtCellStart = tile.block(isEmpty() ? 0 : rows.state.size());
  }

  public boolean isEmpty() {
    return indices.length == 0;
  }

  /** Returns the row with the factor of a term that is not additive. */
  public Variable of(Diffusion term) {
    return Objects.requireNonNull(byIndex.get(rows.index(term.carrier().orElseThrow())));
  }

  /** Returns what runs before each step, given a row that is 1 where the step starts a cell. */
  public List<Program> beforeStep(Variable startsCell) {
    Program update = new Program();
    byIndex.forEach(
        (index, row) -> update.set(row, startsCell.select(rows.derivative.row(index), row)));
    Variable kept = stateAtCellStart.swept();
    Expr state = Tile.pinned(startsCell).select(rows.state.swept(), kept);
    return List.of(update, new Program(rows.state.size()).set(kept, state));
  }

  /** Does the same where all lanes start a cell, in a model without events or switches. */
  public void startCell() {
    for (int i = 0; i < indices.length; i++) {
      tile.copy(rows.derivative.row(indices[i]), factors[i]);
    }
  }

  /** Adds to an event's program its assignment, made on the state at the cell's start. */
  public void addAssignment(Program event, int index, Expr value) {
    if (!isEmpty()) {
      Map<Expr, Expr> earlier = new HashMap<>();
      for (Expr node : Exprs.postOrder(List.of(value))) {
        int read = node instanceof Variable row ? rows.point.indexOf(row) : -1;
        if (read >= 0) {
          earlier.put(node, stateAtCellStart.row(read));
        }
      }
      event.set(stateAtCellStart.row(index), Exprs.substitute(value, earlier));
    }
  }

  /** Evaluates a lane's factors anew. Its lags must have been read at its present time. */
  void refresh(int lane, RhsEvaluator rhs) {
    if (!isEmpty()) {
      tile.copy(stateAtCellStart, rows.point, lane);
      rhs.one(lane);
      for (int i = 0; i < indices.length; i++) {
        tile.set(factors[i], lane, tile.get(rows.pointDerivative, indices[i], lane));
      }
    }
  }
}
