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
  final SwitchRegions zones;

  private TimeSwitch(ModeLocker.Switch definition, Tile tile) {
    this.definition = definition;
    this.tile = tile;
    this.zones = definition.zones();
  }

  static TimeSwitch of(ModeLocker.Switch definition, Rows rows, Hoister hoister) {
    Tile tile = rows.tile;
    Affine parts = Affine.of(definition.value());
    return hoister.isStill(parts.slope()) && hoister.isStill(parts.offset())
        ? new Linear(definition, tile, hoister.hold(parts.slope()), hoister.hold(parts.offset()))
        : new Searched(definition, tile, rows, hoister);
  }

  abstract double zoneAt(int lane, double time);

  /** Returns when the present mode, which is right at this time, stops being so; NaN is never. */
  abstract double nextChange(int lane, double time);

  void forget(int lane) {}

  /** A value that is linear in time, which is by far the usual case. */
  private static final class Linear extends TimeSwitch {
    private final Variable slope;
    private final Variable offset;

    Linear(ModeLocker.Switch definition, Tile tile, Variable slope, Variable offset) {
      super(definition, tile);
      this.slope = slope;
      this.offset = offset;
    }

    // The region is checked against the times of its boundaries, so that rounding cannot make the
    // two disagree.
    @Override
    double zoneAt(int lane, double time) {
      double rate = tile.get(slope, lane);
      double zone = zones.zoneOf(rate * time + tile.get(offset, lane));
      if (rate == 0) {
        return zone;
      }
      double onward = Math.signum(rate);
      if (exit(lane, zone) <= time) {
        return zone + onward;
      }
      return exit(lane, zone - onward) > time ? zone - onward : zone;
    }

    @Override
    double nextChange(int lane, double time) {
      return tile.get(slope, lane) == 0
          ? Double.NaN
          : exit(lane, tile.get(definition.mode(), lane));
    }

    private double exit(int lane, double zone) {
      double rate = tile.get(slope, lane);
      return (zones.startOf(rate > 0 ? zone + 1 : zone) - tile.get(offset, lane)) / rate;
    }
  }

  /**
   * Any other function of time: advances over intervals on which interval arithmetic proves the
   * mode unchanged, and then bisects.
   */
  private static final class Searched extends TimeSwitch {
    /**
     * Where the bounds are inconclusive, the function is still sampled this many times across the
     * span.
     */
    private static final int MIN_LOOKS = 1 << 14;

    private final Rows rows;
    private final Variable from;
    private final Variable to;
    private final Variable value;
    private final Variable low;
    private final Variable high;
    private final CompiledProgram evaluate;
    private final CompiledProgram enclose;
    private final double[] foreseen;

    Searched(ModeLocker.Switch definition, Tile tile, Rows rows, Hoister hoister) {
      super(definition, tile);
      this.rows = rows;
      from = tile.row();
      to = tile.row();
      value = tile.row();
      low = tile.row();
      high = tile.row();
      foreseen = new double[tile.lanes];
      Expr atEnd = Exprs.substitute(definition.value(), Map.of(Variable.TIME, to));
      Optional<Interval> interval = Optional.of(new Interval(from, to));
      Interval bounds =
          Interval.of(
              definition.value(), node -> interval.filter(any -> node.equals(Variable.TIME)));
      evaluate = hoister.routine(new Program().set(value, atEnd));
      enclose = hoister.routine(new Program().set(low, bounds.low()).set(high, bounds.high()));
    }

    @Override
    void forget(int lane) {
      foreseen[lane] = Double.NEGATIVE_INFINITY;
    }

    @Override
    double zoneAt(int lane, double time) {
      tile.set(to, lane, time);
      evaluate.one(lane);
      return zones.zoneOf(tile.get(value, lane));
    }

    @Override
    double nextChange(int lane, double time) {
      if (foreseen[lane] <= time) {
        foreseen[lane] = march(lane, time, tile.get(definition.mode(), lane));
      }
      return foreseen[lane];
    }

    private double march(int lane, double start, double zone) {
      double until = tile.get(rows.until, lane);
      double widest = (until - tile.get(rows.from, lane)) / MIN_LOOKS;
      double time = start;
      double width = 1;
      double unproven = 0;
      while (time < until) {
        double finest = Math.max(rows.slack(time) / 8, unproven);
        width = Math.max(width, finest);
        if (holds(lane, time, time + width, zone)) {
          time += width;
          width *= 2;
          unproven /= 2;
        } else if (width > finest) {
          width /= 4;
        } else if (differs(lane, time + width, zone)) {
          return bisect(lane, time, time + width, zone);
        } else {
          time += width;
          unproven = Math.min(2 * finest, widest);
        }
      }
      return Double.POSITIVE_INFINITY;
    }

    private double bisect(int lane, double start, double end, double zone) {
      double left = start;
      double right = end;
      while (right - left > rows.slack(right) / 8) {
        double middle = 0.5 * (left + right);
        boolean past = differs(lane, middle, zone);
        left = past ? left : middle;
        right = past ? middle : right;
      }
      return right;
    }

    private boolean differs(int lane, double time, double zone) {
      return Double.compare(zoneAt(lane, time), zone) != 0;
    }

    private boolean holds(int lane, double start, double end, double zone) {
      tile.set(from, lane, start);
      tile.set(to, lane, end);
      enclose.one(lane);
      double limit = zones.startOf(zone + 1);
      double most = tile.get(high, lane);
      return tile.get(low, lane) >= zones.startOf(zone)
          && (most < limit || (most <= limit && limit == Double.POSITIVE_INFINITY));
    }
  }
}
