package lagwise.solver.internal.step;

import lagwise.solver.internal.expr.Constant;
import lagwise.solver.internal.expr.Expr;
import lagwise.solver.internal.expr.Variable;

/** The groundwork of one stepper, which its higher parts are built on. */
final class Parts {
  final Tile tile;
  final Equations equations;
  final Tableau tableau;
  final Rows rows;
  final Verdicts verdicts = new Verdicts();
  final Hoister hoister;
  final Inputs inputs;
  final Binder binder;
  final Lag[] lags;
  final Slopes slopes;
  final Interpolant interpolant;
  final Variable reach;
  final History history;
  final Overlap overlap;
  final Lookups lookups;
  final Watch.Registry watches;

  Parts(Tile tile, Equations equations, Tableau tableau, boolean fixed) {
    this.tile = tile;
    this.equations = equations;
    this.tableau = tableau;
    rows = new Rows(tile, equations);
    slopes = new Slopes(tile, tableau, equations.stateCount());
    interpolant = new Interpolant(tile, rows, slopes, tableau, equations.hot.size());
    hoister = new Hoister(tile, rows);
    inputs = new Inputs(tile, rows, equations, hoister);
    binder = new Binder(tile, rows, equations, inputs, hoister, tableau.terms());
    lags = binder.lags().toArray(new Lag[0]);
    reach = inputs.keep(Reach.withMargin(Reach.of(equations)));
    history = new History(this);
    overlap = new Overlap(this, fixed);
    lookups = new Lookups(this);
    watches = new Watch.Registry(tile);
  }

  /** Returns a row with the shortest constant delay of the derivatives that is not zero. */
  Variable shortestDelay() {
    Expr none = Expr.number(Double.POSITIVE_INFINITY);
    Expr shortest = none;
    for (Lag lag : binder.lags()) {
      if (lag.drives && lag.delay != null) {
        shortest = lag.delay.above(Constant.ZERO).choose(lag.delay, none).lesser(shortest);
      }
    }
    return hoister.hold(shortest);
  }
}
