package lagwise.solver.internal.events;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.internal.tile.Tile;

/** A value that is sampled in every step, with the range within which nothing happens. */
public final class EventFunction {
  /** What it means when the value leaves its range. */
  public enum Kind {
    /** The step ends there. Going back and forth without time passing is chatter. */
    SWITCH,
    /** The step ends there, but the equations are continuous, so they cannot chatter. */
    BEND,
    /** The step ends there. Happening again without time passing is chatter. */
    EVENT,
    /** A measure takes note, and the step goes on. */
    MEASURE,
    /** A measure takes note of new highs, and the step goes on. */
    PEAK;

    boolean endsStep() {
      return this != MEASURE && this != PEAK;
    }
  }

  /** Collects the event functions while the stepper is built. */
  public static final class Registry {
    private final Tile tile;
    private final List<EventFunction> eventFunctions = new ArrayList<>();

    public Registry(Tile tile) {
      this.tile = tile;
    }

    public EventFunction add(Expr value, Kind kind) {
      EventFunction function = new EventFunction(tile, value, kind);
      eventFunctions.add(function);
      return function;
    }

    public List<EventFunction> all() {
      return List.copyOf(eventFunctions);
    }
  }

  /** How many evenly spaced points of a step are sampled, both ends included. */
  public static final int SAMPLES = 5;

  final Expr expr;
  final Kind kind;
  final Variable value;
  final Variable[] samples = new Variable[SAMPLES];

  /** The range includes its low end but not its high one. */
  final Variable low;

  public final Variable high;

  /** For each lane: when and which way the value last left, and how often in quick succession. */
  final double[] lastExit;

  final int[] lastDirection;
  final int[] quickExits;

  private final Tile tile;

  private EventFunction(Tile tile, Expr expr, Kind kind) {
    this.tile = tile;
    this.expr = expr;
    this.kind = kind;
    value = tile.row();
    low = tile.row();
    high = tile.row();
    Arrays.setAll(samples, index -> tile.row());
    lastExit = new double[tile.lanes];
    lastDirection = new int[tile.lanes];
    quickExits = new int[tile.lanes];
  }

  /** Returns the value at the point that was last evaluated. */
  public double value(int lane) {
    return tile.get(value, lane);
  }

  boolean isInRange(int lane) {
    return value(lane) >= tile.get(low, lane) && value(lane) < tile.get(high, lane);
  }

  public void bound(int lane, double lowerBound, double limit) {
    tile.set(low, lane, lowerBound);
    tile.set(high, lane, limit);
  }

  /**
   * Returns whether the value may have left its range, at the samples or between them.
   *
   * @param stops whether the step ends where the value may jump
   */
  Expr isSuspect(Expr stops) {
    Expr minRise = samples[1].minus(samples[0]);
    Expr lowerBound = samples[0];
    Expr upperBound = samples[0];
    Expr bend = Constant.ZERO;
    for (int i = 1; i < SAMPLES; i++) {
      lowerBound = lowerBound.min(samples[i]);
      upperBound = upperBound.max(samples[i]);
      if (i > 1) {
        minRise = minRise.min(samples[i].minus(samples[i - 1]));
        Expr second = samples[i - 1].fma(Expr.number(-2), samples[i].plus(samples[i - 2]));
        bend = bend.max(second.abs());
      }
    }
    Expr maxDeviation = bend.times(EventInterpolant.CURVATURE_FACTOR);
    Expr quiet = upperBound.plus(maxDeviation).below(high);
    // A value that is still rising will be seen again at the next step's start.
    return (kind == Kind.PEAK
            ? quiet.or(minRise.above(bend).and(stops.not()))
            : quiet.and(lowerBound.minus(maxDeviation).atLeast(low)))
        .not();
  }
}
