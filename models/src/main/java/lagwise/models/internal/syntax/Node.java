package lagwise.models.internal.syntax;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A node of an expression's syntax tree, whose depth is bounded by the limit on nesting. */
public sealed interface Node {
  /** Returns the token that a message about this node points at. */
  Token token();

  default List<Node> children() {
    return List.of();
  }

  /** Returns the names in this node, called or not, in the order of the text. */
  default List<Token> names() {
    return tokens(node -> node instanceof Name || node instanceof Element || node instanceof Call);
  }

  /** Returns the tokens of the nodes in this one that pass a test, in the order of the text. */
  default List<Token> tokens(Predicate<Node> wanted) {
    List<Token> found = new ArrayList<>(wanted.test(this) ? List.of(token()) : List.of());
    children().forEach(child -> found.addAll(child.tokens(wanted)));
    return found;
  }

  record Literal(Token token, double value) implements Node {
    Literal(Token token) {
      this(token, Double.parseDouble(token.text()));
    }
  }

  /** Text in quotes, as a subscript: a label that is no name, such as {@code "0-4"}. */
  record Label(Token token) implements Node {}

  /** {@code matrix("FILE")}; the token is the file's name. */
  record Matrix(Token token) implements Node {}

  record Name(Token token) implements Node {}

  /** An array's name with its subscripts. */
  record Element(Token token, List<Node> children) implements Node {}

  /** A name or an element with arguments: a function's value, or a value at another time. */
  record Call(Token token, List<Node> subscripts, List<Node> arguments) implements Node {
    @Override
    public List<Node> children() {
      return subscripts.isEmpty()
          ? arguments
          : Stream.concat(subscripts.stream(), arguments.stream()).toList();
    }
  }

  /** A delayed derivative, {@code y'(t - 1)}; its one child is {@code y(t - 1)}. */
  record Derivative(Token token, List<Node> children) implements Node {}

  /** A minus sign or {@code not}, with one operand. */
  record Prefix(Token token, List<Node> children) implements Node {}

  /** Operands joined by operators of one precedence. It is flat, so a long sum is not deep. */
  record Infix(List<Node> children, List<Token> operators) implements Node {
    @Override
    public Token token() {
      return children.get(0).token();
    }
  }

  /** {@code s = from..until} in an integral; the token is its variable. */
  record Bounds(Token token, Node from, Node until) implements Node {
    @Override
    public List<Node> children() {
      return List.of(from, until);
    }
  }

  /** {@code from..until}. */
  record Range(Token token, Node from, Node until) implements Node {
    @Override
    public List<Node> children() {
      return List.of(from, until);
    }
  }
}
