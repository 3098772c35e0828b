package lagwise.solver.internal.rhs;

import lagwise.kernel.spi.expr.TableOperator;

/** Divides the real line into numbered regions. A switch's mode is the region of its value. */
public interface SwitchRegions {
  /** Region 1 is the positive numbers, and region 0 the rest. */
  SwitchRegions POSITIVE =
      new SwitchRegions() {
        @Override
        public double regionOf(double value) {
          return value >= Double.MIN_NORMAL ? 1 : 0;
        }

        @Override
        public double startOf(double region) {
          return region == 1 ? Double.MIN_NORMAL : (region - 0.5) * Double.POSITIVE_INFINITY;
        }
      };

  SwitchRegions INTEGERS =
      new SwitchRegions() {
        @Override
        public double regionOf(double value) {
          return Math.floor(value) + 0.0;
        }

        @Override
        public double startOf(double region) {
          return region;
        }
      };

  /** The pieces of a table. */
  record Knots(TableOperator table) implements SwitchRegions {
    @Override
    public double regionOf(double value) {
      return table.evaluate(value, 0, 0);
    }

    @Override
    public double startOf(double region) {
      return table.startOf((int) region);
    }
  }

  double regionOf(double value);

  /** Returns the least value in a region, which extends up to the start of the next. */
  double startOf(double region);
}
