package lagwise.solver.internal.events;

import java.util.Map;
import java.util.Optional;
import lagwise.kernel.spi.expr.Affine;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Interval;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.internal.rhs.ModeLocker;
import lagwise.solver.internal.rhs.SwitchRegions;
import lagwise.solver.internal.tile.CompiledProgram;
import lagwise.solver.internal.tile.Hoister;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/** A switch on time alone, whose next change is found ahead so that no step can pass over it. */
abstract sealed class TimeSwitch {
  final ModeLocker.Switch definition;
  final Tile tile;
  final SwitchRegions regions;

  private TimeSwitch(ModeLocker.Switch definition, Tile tile) {
    this.definition = definition;
    this.tile = tile;
    this.regions = definition.regions();
  }

  static TimeSwitch of(ModeLocker.Switch definition, Rows rows) {
    Hoister hoister = rows.hoister;
    Affine parts = Affine.of(definition.value());
    return hoister.isInvariant(parts.slope()) && hoister.isInvariant(parts.offset())
        ? new Linear(definition, rows, parts)
        : new Searched(definition, rows);
  }

  abstract double regionAt(int lane, double time);

  /** Returns when the present mode, which is right at this time, stops being so; NaN is never. */
  abstract double nextChange(int lane, double time);

  void forget(int lane) {}

  /** A value that is linear in time, which is by far the usual case. */
  private static final class Linear extends TimeSwitch {
    private final Variable slope;
    private final Variable offset;

    Linear(ModeLocker.Switch definition, Rows rows, Affine parts) {
      super(definition, rows.tile);
      slope = rows.hoister.hoistToRow(parts.slope());
      offset = rows.hoister.hoistToRow(parts.offset());
    }

    // Checks the region against its boundaries' times, so that rounding cannot make them disagree.
    @Override
    double regionAt(int lane, double time) {
      double rate = tile.get(slope, lane);
      double region = regions.regionOf(rate * time + tile.get(offset, lane));
      if (rate == 0) {
        return region;
      }
      double onward = Math.signum(rate);
      if (exit(lane, region) <= time) {
        return region + onward;
      }
      return exit(lane, region - onward) > time ? region - onward : region;
    }

    @Override
    double nextChange(int lane, double time) {
      return tile.get(slope, lane) == 0
          ? Double.NaN
          : exit(lane, tile.get(definition.mode(), lane));
    }

    private double exit(int lane, double region) {
      double rate = tile.get(slope, lane);
      return (regions.startOf(rate > 0 ? region + 1 : region) - tile.get(offset, lane)) / rate;
    }
  }

  /**
   * Any other function of time: advances over intervals on which interval arithmetic proves the
   * mode unchanged, and then bisects.
   */
  private static final class Searched extends TimeSwitch {
    /** Where the bounds are inconclusive, the span is still sampled this many times. */
    private static final int MIN_SAMPLES = 1 << 14;

    private final Rows rows;
    private final Variable from;
    private final Variable to;
    private final Variable value;
    private final Variable low;
    private final Variable high;
    private final CompiledProgram evaluate;
    private final CompiledProgram enclose;
    private final double[] predicted;

    Searched(ModeLocker.Switch definition, Rows rows) {
      super(definition, rows.tile);
      this.rows = rows;
      from = tile.row();
      to = tile.row();
      value = tile.row();
      low = tile.row();
      high = tile.row();
      predicted = new double[tile.lanes];
      Expr atEnd = Exprs.substitute(definition.value(), Map.of(Variable.TIME, to));
      Optional<Interval> interval = Optional.of(new Interval(from, to));
      Interval bounds =
          Interval.of(
              definition.value(), node -> interval.filter(any -> node.equals(Variable.TIME)));
      evaluate = rows.hoister.bind(new Program().set(value, atEnd));
      enclose = rows.hoister.bind(new Program().set(low, bounds.low()).set(high, bounds.high()));
    }

    @Override
    void forget(int lane) {
      predicted[lane] = Double.NEGATIVE_INFINITY;
    }

    @Override
    double regionAt(int lane, double time) {
      tile.set(to, lane, time);
      evaluate.one(lane);
      return regions.regionOf(tile.get(value, lane));
    }

    @Override
    double nextChange(int lane, double time) {
      if (predicted[lane] <= time) {
        predicted[lane] = scanForward(lane, time, tile.get(definition.mode(), lane));
      }
      return predicted[lane];
    }

    private double scanForward(int lane, double start, double region) {
      double until = tile.get(rows.until, lane);
      double widest = (until - tile.get(rows.from, lane)) / MIN_SAMPLES;
      double time = start;
      double width = 1;
      double unproven = 0;
      while (time < until) {
        double finest = Math.max(rows.resolution(time) / 8, unproven);
        width = Math.max(width, finest);
        if (holds(lane, time, time + width, region)) {
          time += width;
          width *= 2;
          unproven /= 2;
        } else if (width > finest) {
          width /= 4;
        } else if (differs(lane, time + width, region)) {
          return bisect(lane, time, time + width, region);
        } else {
          time += width;
          unproven = Math.min(2 * finest, widest);
        }
      }
      return Double.POSITIVE_INFINITY;
    }

    private double bisect(int lane, double start, double end, double region) {
      double left = start;
      double right = end;
      while (right - left > rows.resolution(right) / 8) {
        double middle = 0.5 * (left + right);
        boolean past = differs(lane, middle, region);
        left = past ? left : middle;
        right = past ? middle : right;
      }
      return right;
    }

    private boolean differs(int lane, double time, double region) {
      return Double.compare(regionAt(lane, time), region) != 0;
    }

    private boolean holds(int lane, double start, double end, double region) {
      tile.set(from, lane, start);
      tile.set(to, lane, end);
      enclose.one(lane);
      double limit = regions.startOf(region + 1);
      double upperBound = tile.get(high, lane);
      return tile.get(low, lane) >= regions.startOf(region)
          && (upperBound < limit || (upperBound <= limit && limit == Double.POSITIVE_INFINITY));
    }
  }
}
