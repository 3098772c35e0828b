package lagwise.solver.internal.rhs;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Derivatives;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.internal.past.Lag;
import lagwise.solver.internal.past.StageReader;
import lagwise.solver.internal.tile.CompiledProgram;
import lagwise.solver.internal.tile.Tile;

/**
 * Bounds how much of a jump in the derivatives that a lag reads is passed on to the present ones:
 * the infinity norm of the Jacobian of the right-hand side by those delayed derivatives.
 */
public final class NeutralGain {
  private final Tile tile;
  private final StageReader reader;
  private final Map<Lag, Variable> gains = new HashMap<>();
  private final CompiledProgram evaluate;

  public NeutralGain(Tile tile, Binder binder, RhsEvaluator rhs) {
    this.tile = tile;
    reader = rhs.reader;
    Map<Expr, Lag> readers = new HashMap<>();
    reader.lags().forEach(lag -> lag.derivatives().forEach(read -> readers.put(read, lag)));
    Set<Expr> delayed = readers.keySet();
    List<Expr> equations = delayed.isEmpty() ? List.of() : binder.smoothDerivatives;
    Set<Expr> moving = Exprs.dependents(equations, delayed::contains);

    Map<Lag, Expr> norms = new LinkedHashMap<>();
    for (Expr equation : equations) {
      Map<Expr, Expr> gradient = Derivatives.gradient(equation, moving);
      Map<Lag, Expr> sums = new LinkedHashMap<>();
      for (Expr node : Exprs.postOrder(List.of(equation), delayed::contains)) {
        Lag lag = readers.get(node);
        if (lag != null) {
          sums.merge(lag, gradient.getOrDefault(node, Constant.ZERO).abs(), Algebra::sum);
        }
      }
      sums.forEach((lag, sum) -> norms.merge(lag, sum, (a, b) -> Expr.apply(Op.MAX, a, b)));
    }
    Program program = new Program();
    norms.forEach(
        (lag, norm) -> program.set(gains.computeIfAbsent(lag, absent -> tile.row()), norm));
    evaluate = rhs.bind(program);
  }

  /** Returns a lag's bound at a lane's present state, and 1 where that is unknown. */
  public double at(Lag lag, int lane) {
    Variable gain = gains.get(lag);
    if (gain == null) {
      return 0;
    }
    reader.readAtPresent(lane);
    evaluate.one(lane);
    return Double.isFinite(tile.get(gain, lane)) ? tile.get(gain, lane) : 1;
  }
}
