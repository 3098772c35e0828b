package lagwise.solver.internal.step;

import lagwise.solver.internal.expr.TableOperator;

/** Cuts the number line into numbered rungs. A switch's mode is the rung that its value is on. */
interface Ladder {
  /** Rung 1 is the positive numbers, and rung 0 the rest. */
  Ladder POSITIVE =
      new Ladder() {
        @Override
        public double rungOf(double value) {
          return value >= Double.MIN_NORMAL ? 1 : 0;
        }

        @Override
        public double startOf(double rung) {
          return rung == 1 ? Double.MIN_NORMAL : (rung - 0.5) * Double.POSITIVE_INFINITY;
        }
      };

  Ladder INTEGERS =
      new Ladder() {
        @Override
        public double rungOf(double value) {
          return Math.floor(value) + 0.0;
        }

        @Override
        public double startOf(double rung) {
          return rung;
        }
      };

  /** The pieces of a table. */
  record Knots(TableOperator table) implements Ladder {
    @Override
    public double rungOf(double value) {
      return table.evaluate(value, 0, 0);
    }

    @Override
    public double startOf(double rung) {
      return table.startOf((int) rung);
    }
  }

  double rungOf(double value);

  /** Returns the least value on a rung; the next rung's is the first that is not. */
  double startOf(double rung);
}
