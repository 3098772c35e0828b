package lagwise.models.internal.syntax;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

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
    NOISE,
    NONNEGATIVE,
    INFECTED,
    /** An event's assignment. */
    ASSIGNMENT
  }

  /** A name with an expression. Only a function has formal arguments. */
  record Binding(
      Role role, Token name, List<Node> subscripts, List<Token> formals, Node value, String comment)
      implements Statement {}

  /** A name in a list: a nonnegative or infected state, or an output that is defined elsewhere. */
  record Mark(Role role, Token name, List<Node> subscripts) implements Statement {}

  /** Indices that run over a range or, if there is none, over labels. */
  record Indices(List<Token> names, Optional<Node.Range> range, List<Token> labels, boolean cyclic)
      implements Statement {}

  /** A column of a file as a function of time. */
  record Input(
      Token name,
      boolean interpolated,
      Token file,
      String timeColumn,
      String valueColumn,
      String comment)
      implements Statement {}

  /** {@code delay NAME ~ LAW(ARGUMENTS)[LOW..HIGH]}. */
  record Delay(
      Token name,
      List<Node> subscripts,
      Token distribution,
      List<Node> arguments,
      Optional<Node> low,
      Optional<Node> high)
      implements Statement {
    /** Returns its left side as a binding, by which the elements of an array are selected. */
    public Binding left() {
      return new Binding(Role.NAMED, name, subscripts, List.of(), new Node.Name(distribution), "");
    }
  }

  /** The default time span. */
  record Span(Token keyword, Node from, Node until, String comment) implements Statement {}

  /** The declared bound on delays. */
  record MaxDelay(Token keyword, Node value) implements Statement {}

  /** The default absolute tolerance. */
  record Atol(Token keyword, Node value) implements Statement {}

  /** An event; its label is the text before the colon. */
  record EventDeclaration(
      Token keyword, String label, Trigger trigger, List<Binding> assignments, boolean stops)
      implements Statement {}

  /** What triggers an event. */
  sealed interface Trigger {
    default List<Node> expressions() {
      return List.of();
    }
  }

  /** {@code at FIRST, FIRST, ... every PERIOD until LAST}. */
  record Schedule(List<Node> firsts, Optional<Node> period, Optional<Node> last)
      implements Trigger {
    @Override
    public List<Node> expressions() {
      return Stream.concat(firsts.stream(), Stream.concat(period.stream(), last.stream())).toList();
    }
  }

  /**
   * {@code at rows("FILE", TIME, COLUMN = VALUE, ...) repeat COUNT every INTERVAL}.
   *
   * @param time an expression, or a {@link Node.Label} for a column by itself
   * @param repetition the columns of the count and the interval, or nothing
   */
  record FileRows(Token file, Node time, List<Filter> filters, List<String> repetition)
      implements Trigger {
    /** {@code COLUMN = VALUE}. */
    public record Filter(String column, Node value) {}

    @Override
    public List<Node> expressions() {
      return filters.stream().map(Filter::value).toList();
    }
  }

  /** {@code when CONDITION}, or {@code when VALUE crosses LEVEL}. */
  record Condition(Node value, Optional<Node> level) implements Trigger {
    @Override
    public List<Node> expressions() {
      return Stream.concat(Stream.of(value), level.stream()).toList();
    }
  }

  /**
   * {@code when ... after DELAY}, or if it is exact, {@code whenever CONDITION after DELAY priority
   * PRIORITY initially cancellable}.
   */
  record Queued(
      Condition condition,
      boolean isExact,
      Optional<Node> delay,
      Optional<Node> priority,
      boolean firesInitially,
      boolean isCancellable)
      implements Trigger {
    @Override
    public List<Node> expressions() {
      return Stream.concat(
              condition.expressions().stream(), Stream.concat(delay.stream(), priority.stream()))
          .toList();
    }
  }
}
