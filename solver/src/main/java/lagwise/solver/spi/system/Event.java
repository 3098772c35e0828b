package lagwise.solver.spi.system;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;

/**
 * Something that happens at a moment.
 *
 * @param label what reports call it
 * @param assignments made simultaneously
 * @param stops whether the run ends after them
 * @param once whether it happens at most once
 * @param tangents what it orthonormalises before its assignments. Such an event is internal: its
 *     assignments must not change any derivative, and it is not reported
 */
public record Event(
    String label,
    Trigger trigger,
    List<Assignment> assignments,
    boolean stops,
    boolean once,
    Optional<Tangents> tangents) {

  public Event(
      String label, Trigger trigger, List<Assignment> assignments, boolean stops, boolean once) {
    this(label, trigger, assignments, stops, once, Optional.empty());
  }

  /** When an event happens. */
  public sealed interface Trigger permits Timed, Listed, Crossing, RowSchedule {}

  /**
   * At a time and, given a period, again after each one up to and including {@code last}. All three
   * are in terms of parameters, and follow them when events change them.
   */
  public record Timed(Expr first, Optional<Expr> period, Expr last) implements Trigger {
    /**
     * Returns the first of the times {@code first + k period} that is at or after {@code earliest},
     * or infinity if that is after {@code last}. A single event has {@code last == first} and the
     * period {@code Double.MAX_VALUE}.
     *
     * @param start when the run began, which sets the {@link TimeResolution}
     */
    public static double next(
        double first, double period, double last, double earliest, double start) {
      double next = first;
      if (first < earliest) {
        // Each time is counted from the first, so that rounding errors do not accumulate.
        double periods = Math.floor((earliest - first) / period);
        next += (first + periods * period < earliest ? periods + 1 : periods) * period;
      }
      return next >= earliest && next <= last + TimeResolution.at(last, start)
          ? next
          : Double.POSITIVE_INFINITY;
    }
  }

  /** At each of some times, which ascend strictly. */
  public record Listed(List<Double> times) implements Trigger {
    /** Returns the first time at or after {@code earliest}, or infinity. */
    public double next(double earliest) {
      int found = Collections.binarySearch(times, earliest);
      int next = found >= 0 ? found : -found - 1;
      return next < times.size() ? times.get(next) : Double.POSITIVE_INFINITY;
    }
  }

  /** When a value passes through zero, or is carried across it by a jump. */
  public record Crossing(Expr value, Direction direction, Optional<Queueing> queueing)
      implements Trigger {
    public Crossing(Expr value, Direction direction) {
      this(value, direction, Optional.empty());
    }

    /** Returns the value, and any delay and priority. */
    public List<Expr> expressions() {
      List<Expr> all = new ArrayList<>(List.of(value));
      queueing.map(Queueing::delay).ifPresent(all::add);
      queueing.flatMap(Queueing::priority).ifPresent(all::add);
      return all;
    }

    /** Returns this trigger with each of its expressions rewritten. */
    public Crossing map(UnaryOperator<Expr> rule) {
      return new Crossing(
          rule.apply(value),
          direction,
          queueing.map(
              old ->
                  new Queueing(
                      rule.apply(old.delay),
                      old.priority.map(rule),
                      old.firesInitially,
                      old.isCancellable)));
    }
  }

  /**
   * Makes each crossing add a firing to a queue. The delay and the assigned values are taken at the
   * crossing, except the parts that are marked {@code LATER}.
   *
   * @param priority of the events that are due together, the highest fires first; it is evaluated
   *     anew before each firing
   * @param firesInitially whether the value counts as negative before the start
   * @param isCancellable whether the queue is emptied when the value turns negative
   */
  public record Queueing(
      Expr delay, Optional<Expr> priority, boolean firesInitially, boolean isCancellable) {}

  /** Which way a crossing must go. */
  public enum Direction {
    RISING,
    FALLING,
    EITHER
  }

  /** A new value for a state or a parameter. */
  public record Assignment(Variable target, Expr value) {}
}
