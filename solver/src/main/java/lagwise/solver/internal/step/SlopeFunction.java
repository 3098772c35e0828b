package lagwise.solver.internal.step;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import lagwise.solver.internal.expr.Constant;
import lagwise.solver.internal.expr.Expr;
import lagwise.solver.internal.expr.Exprs;
import lagwise.solver.internal.kernel.Program;
import lagwise.solver.internal.system.Foreign;
import org.jspecify.annotations.Nullable;

/** Evaluates the derivatives at the point, once the lags have found their segments. */
final class SlopeFunction {
  /** Reads the lags that the derivatives need. */
  final Lookups.Reader reader;

  private final Tile tile;
  private final Rows rows;
  private final Hoister hoister;
  private final Program derivatives = new Program();
  private final Map<Expr, Expr> usually = new HashMap<>();
  private final Routine general;
  private final Routine usual;
  private final Tile.Block arguments;
  private final Tile.Block results;
  private final Routine gatherArguments;
  private final Foreign.@Nullable Call foreign;
  private final double[] argumentValues;
  private final double[] resultValues;

  SlopeFunction(Parts parts) {
    Equations equations = parts.equations;
    Binder binder = parts.binder;
    hoister = parts.hoister;
    tile = parts.tile;
    rows = parts.rows;
    List<Expr> users = new ArrayList<>(binder.derivatives);
    users.addAll(binder.foreignArguments);
    reader = parts.lookups.readerFor(users);

    for (int state = 0; state < equations.stateCount(); state++) {
      derivatives.set(
          parts.slopes.fresh().row(parts.rows.place(state)), binder.derivatives.get(state));
    }
    for (Lag lag : parts.lags) {
      usually.put(lag.before, Constant.ZERO);
      usually.put(lag.anchored, Constant.ZERO);
    }
    general = tile.routine(program(true, Map.of()));
    usual = tile.routine(program(false, Map.of()));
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
   * @param unusual whether any of them reads a varying history, or has an anchored delay
   */
  void all(int lanes, boolean unusual) {
    if (foreign != null) {
      call(foreign, lanes);
    }
    (unusual ? general : usual).all();
  }

  /** Returns what {@link #all} runs, with other sources for some of the lags' polynomials. */
  Program program(boolean unusual, Map<Expr, Expr> delayed) {
    Map<Expr, Expr> known = new HashMap<>(delayed);
    known.putAll(unusual ? Map.of() : usually);
    return hoister.hoisted(derivatives.withRoots(Exprs.substitute(derivatives.roots(), known)));
  }

  /** Moves a lane's point to its present state, and evaluates there. */
  void atPresent(int lane) {
    rows.pointAtPresent(lane);
    reader.read(1 << lane);
    one(lane);
  }

  void one(int lane) {
    if (foreign != null) {
      call(foreign, 1 << lane);
    }
    general.one(lane);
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
