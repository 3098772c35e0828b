package lagwise.solver.internal.rhs;

import lagwise.kernel.spi.expr.TableOperator;

/**
 * Divides the real line into numbered regions. A switch's mode is the region that its value is in.
 */
public interface SwitchRegions {
  /** Region 1 is the positive numbers, and region 0 the rest. */
  SwitchRegions POSITIVE =
      new SwitchRegions() {
        @Override
        public double zoneOf(double value) {
          return value >= Double.MIN_NORMAL ? 1 : 0;
        }

        @Override
        public double startOf(double zone) {
          return zone == 1 ? Double.MIN_NORMAL : (zone - 0.5) * Double.POSITIVE_INFINITY;
        }
      };

  SwitchRegions INTEGERS =
      new SwitchRegions() {
        @Override
        public double zoneOf(double value) {
          return Math.floor(value) + 0.0;
        }

        @Override
        public double startOf(double zone) {
          return zone;
        }
      };

  /** The pieces of a table. */
  record Knots(TableOperator table) implements SwitchRegions {
    @Override
    public double zoneOf(double value) {
      return table.evaluate(value, 0, 0);
    }

    @Override
    public double startOf(double zone) {
      return table.startOf((int) zone);
    }
  }

  double zoneOf(double value);

  /** Returns the least value in a region; the next zone's is the first that is not. */
  double startOf(double zone);
}
