package lagwise.models.internal.syntax;

import java.util.List;
import java.util.Optional;

/** A statement as it was written. A list such as {@code param a = 1, b = 2} gives one per item. */
public sealed interface Statement {
  /** What a statement says about a name. */
  enum Role {
    PARAMETER,
    EQUATION,
    NAMED,
    FUNCTION,
    OUTPUT,
    INIT,
    HISTORY,
    INFECTIONS,
    NONNEGATIVE,
    INFECTED
  }

  /** A name with an expression. Only a function has formal arguments. */
  record Binding(Role role, Token name, List<Token> formals, Node value, String comment)
      implements Statement {}

  /** A name in a list: a nonnegative or infected state, or an output that is defined elsewhere. */
  record Mark(Role role, Token name) implements Statement {}

  /** A column of a file as a function of time. */
  record Input(
      Token name,
      boolean interpolated,
      Token file,
      String timeColumn,
      String valueColumn,
      String comment)
      implements Statement {}

  /** The default time span. */
  record Span(Token keyword, Node from, Node until) implements Statement {}

  /** The declared bound on delays. */
  record MaxDelay(Token keyword, Node value) implements Statement {}

  /** An event; its label is the text before the colon. */
  record Happening(String label, Cause cause, List<Change> changes, boolean stops, boolean once)
      implements Statement {}

  /** One assignment of an event. */
  record Change(Token target, Node value) {}

  /** What sets an event off. */
  sealed interface Cause {}

  /** {@code at FIRST every PERIOD until LAST}. */
  record Schedule(Optional<Node> first, Optional<Node> period, Optional<Node> last)
      implements Cause {}

  /** {@code when CONDITION}. */
  record Condition(Node condition) implements Cause {}

  /** {@code when VALUE crosses LEVEL}. */
  record Passage(Node value, Node level) implements Cause {}
}
