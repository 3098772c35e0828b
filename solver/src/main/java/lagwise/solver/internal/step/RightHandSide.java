package lagwise.solver.internal.step;

import java.util.HashMap;
import java.util.Map;
import lagwise.solver.internal.expr.Constant;
import lagwise.solver.internal.expr.Expr;
import lagwise.solver.internal.expr.Exprs;
import lagwise.solver.internal.kernel.Program;
import lagwise.solver.internal.system.Foreign;
import org.jspecify.annotations.Nullable;

/** Evaluates the derivatives at the point, once the lags have found their segments. */
final class RightHandSide {
  private final Tile tile;
  private final Routine early;
  private final Routine late;
  private final Tile.Block arguments;
  private final Tile.Block results;
  private final Routine gatherArguments;
  private final Foreign.@Nullable Call foreign;
  private final double[] argumentValues;
  private final double[] resultValues;

  RightHandSide(Parts parts) {
    Equations equations = parts.equations;
    Binder binder = parts.binder;
    Hoister hoister = parts.hoister;
    tile = parts.tile;
    Program program = new Program();
    for (int state = 0; state < equations.stateCount(); state++) {
      program.set(parts.slopes.fresh().row(parts.rows.place(state)), binder.derivatives.get(state));
    }
    Map<Expr, Expr> afterStart = new HashMap<>();
    binder.lags().forEach(lag -> afterStart.put(lag.before, Constant.ZERO));
    early = hoister.routine(program);
    late = hoister.routine(program.withRoots(Exprs.substitute(program.roots(), afterStart)));
    arguments = tile.block(binder.foreignArguments.size());
    results = binder.foreignResults;
    Program gather = new Program();
    for (int i = 0; i < arguments.size(); i++) {
      gather.set(arguments.row(i), binder.foreignArguments.get(i));
    }
    gatherArguments = hoister.routine(gather);
    foreign = equations.system.foreign().map(code -> code.calls().get()).orElse(null);
    argumentValues = new double[arguments.size()];
    resultValues = new double[results.size()];
  }

  /**
   * Evaluates in at least these lanes.
   *
   * @param readsHistory whether any of them still looks back before the start
   */
  void all(int lanes, boolean readsHistory) {
    if (foreign != null) {
      call(foreign, lanes);
    }
    (readsHistory ? early : late).all();
  }

  void one(int lane) {
    if (foreign != null) {
      call(foreign, 1 << lane);
    }
    early.one(lane);
  }

  private void call(Foreign.Call code, int lanes) {
    gatherArguments.atLeast(lanes);
    for (int rest = lanes; rest != 0; rest &= rest - 1) {
      int lane = Tile.first(rest);
      for (int i = 0; i < argumentValues.length; i++) {
        argumentValues[i] = tile.get(arguments, i, lane);
      }
      code.evaluate(argumentValues, resultValues);
      for (int i = 0; i < resultValues.length; i++) {
        tile.set(results, i, lane, resultValues[i]);
      }
    }
  }
}
