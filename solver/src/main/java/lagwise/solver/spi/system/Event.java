package lagwise.solver.spi.system;

import java.util.Collections;
import java.util.List;
import java.util.Optional;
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
  public sealed interface Trigger {}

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
  public record Crossing(Expr value, Direction direction) implements Trigger {}

  /** Which way a crossing must go. */
  public enum Direction {
    RISING,
    FALLING,
    EITHER
  }

  /** A new value for a state or a parameter. */
  public record Assignment(Variable target, Expr value) {}
}
