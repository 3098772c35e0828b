package lagwise.solver.spi.system;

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
 * @param tangents what it orthonormalises before its assignments. Such an event only keeps books,
 *     so its assignments must not change any derivative, and it is not reported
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
  public record Timed(Expr first, Optional<Expr> period, Expr last) implements Trigger {}

  /** At each of some times, which ascend strictly. */
  public record Listed(List<Double> times) implements Trigger {}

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
