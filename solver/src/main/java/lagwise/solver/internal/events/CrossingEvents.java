package lagwise.solver.internal.events;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import lagwise.solver.internal.rhs.Binder;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;
import lagwise.solver.spi.system.Event;

/**
 * Tracks the sign of each {@code when} event's function, and so detects its crossings.
 *
 * <p>A function that is zero at the start, or that its own event has left at zero, has no sign yet.
 * It takes the sign that it moves to, which is no crossing.
 */
public final class CrossingEvents {
  private static final int UNDECIDED = 0;
  private static final int FRESH = 2;

  /** The fraction of a step at which a function that starts at zero is sampled for its sign. */
  private static final double PERTURBATION = 1e-6;

  private final Tile tile;
  private final Rows rows;
  private final Crossing[] crossings;
  private final Map<EventFunction, Crossing> byFunction = new HashMap<>();

  private final class Crossing {
    final int event;
    final Event.Direction direction;
    final EventFunction function;
    final boolean firesInitially;

    /** The value is positive from {@code aboveFrom} up, and negative below {@code belowUnder}. */
    final double aboveFrom;

    final double belowUnder;
    final int[] side = new int[tile.lanes];

    /** The distance from zero within which the value still has no sign. */
    final double[] onZeroWithin = new double[tile.lanes];

    Crossing(int event, Event.Crossing trigger, EventFunction function) {
      this.event = event;
      this.direction = trigger.direction();
      this.function = function;
      firesInitially = trigger.queueing().filter(Event.Queueing::firesInitially).isPresent();
      aboveFrom = direction == Event.Direction.FALLING ? Double.MIN_NORMAL : 0;
      belowUnder = direction == Event.Direction.RISING ? 0 : Double.MIN_NORMAL;
    }

    void put(int lane, int newSide) {
      side[lane] = newSide;
      if (newSide == UNDECIDED) {
        // An empty range makes the locator examine the next step.
        function.bound(lane, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY);
      } else if (newSide > 0) {
        function.bound(lane, belowUnder, Double.POSITIVE_INFINITY);
      } else {
        function.bound(lane, Double.NEGATIVE_INFINITY, aboveFrom);
      }
    }

    boolean fires(int newSide) {
      return direction != (newSide > 0 ? Event.Direction.FALLING : Event.Direction.RISING);
    }

    int sideOf(double value) {
      boolean above = value >= aboveFrom;
      return above == value < belowUnder ? UNDECIDED : above ? 1 : -1;
    }
  }

  public CrossingEvents(Rows rows, Binder binder, EventFunction.Registry eventFunctions) {
    List<Event> events = rows.equations.events;
    tile = rows.tile;
    this.rows = rows;
    List<Crossing> found = new ArrayList<>();
    for (int event = 0; event < events.size(); event++) {
      if (events.get(event).trigger() instanceof Event.Crossing trigger) {
        EventFunction function =
            eventFunctions.add(binder.frozen(trigger.value()), EventFunction.Kind.EVENT);
        found.add(new Crossing(event, trigger, function));
      }
    }
    crossings = found.toArray(new Crossing[0]);
    found.forEach(crossing -> byFunction.put(crossing.function, crossing));
  }

  void begin(int lane) {
    for (Crossing crossing : crossings) {
      crossing.side[lane] = FRESH;
      if (crossing.firesInitially) {
        crossing.put(lane, -1);
      }
    }
  }

  /** Returns the function of an event that has one. */
  EventFunction function(int event) {
    return Arrays.stream(crossings)
        .filter(one -> one.event == event)
        .findFirst()
        .orElseThrow()
        .function;
  }

  /** Marks as due the events whose values, which are up to date, have crossed the right way. */
  void update(int lane, boolean[] due, boolean[] spent) {
    for (Crossing crossing : crossings) {
      double value = crossing.function.value(lane);
      int side = crossing.side[lane];
      if (spent[crossing.event]) {
        crossing.function.bound(lane, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
      } else if (side == FRESH) {
        crossing.onZeroWithin[lane] = 0;
        crossing.put(lane, value == 0 ? UNDECIDED : crossing.sideOf(value));
      } else if (side == UNDECIDED) {
        if (Math.abs(value) > crossing.onZeroWithin[lane]) {
          crossing.put(lane, crossing.sideOf(value));
        }
      } else if (side > 0 ? value < crossing.belowUnder : value >= crossing.aboveFrom) {
        cross(crossing, lane, value, due);
      }
    }
  }

  /** Gives a side, where it has none, to the value of the event function with this index. */
  void takeSide(EventFunction function, int index, int lane, EventInterpolant interpolant) {
    Crossing crossing = byFunction.get(function);
    if (crossing != null && crossing.side[lane] == UNDECIDED) {
      interpolant.follow(index, lane, 1, 1);
      double near = interpolant.at(PERTURBATION) - interpolant.sample(0);
      double further = interpolant.at(2 * PERTURBATION) - interpolant.sample(0);
      // This close to the start only a nearly linear change is trusted. At a tangency the sign
      // would be the interpolant's error.
      boolean isLinear = Math.abs(further - 2 * near) < 0.1 * Math.abs(near);
      int side = isLinear ? (int) Math.signum(near) : crossing.sideOf(interpolant.sample(1));
      crossing.put(lane, side);
      if (side == UNDECIDED) {
        function.bound(lane, 0, Double.MIN_NORMAL);
      }
    }
  }

  /** Returns whether leaving a function's range this way, 1 or -1, never fires an event. */
  boolean isInactive(EventFunction function, int direction) {
    Crossing crossing = byFunction.get(function);
    return crossing != null && !crossing.fires(direction);
  }

  /** Records such a crossing, given the value at the end of the step in which it happened. */
  void pass(EventFunction function, int lane, double value) {
    Crossing crossing = Objects.requireNonNull(byFunction.get(function));
    crossing.put(lane, crossing.sideOf(value));
  }

  private void cross(Crossing crossing, int lane, double value, boolean[] due) {
    int side = -crossing.side[lane];
    boolean fires = crossing.fires(side);
    boolean located = crossing.function.lastExit[lane] == tile.get(rows.time, lane);
    due[crossing.event] |= fires;
    crossing.onZeroWithin[lane] = Math.abs(value);
    boolean onZero = crossing.sideOf(value) == UNDECIDED || (fires && located);
    crossing.put(lane, onZero ? UNDECIDED : side);
  }
}
