package lagwise.models.internal.syntax;

import java.util.ArrayList;
import java.util.List;

/** A node of an expression's syntax tree, whose depth is bounded by the limit on nesting. */
public sealed interface Node {
  /** Returns the token that a message about this node points at. */
  Token token();

  default List<Node> children() {
    return List.of();
  }

  /** Returns the names in this node, called or not, in the order of the text. */
  default List<Token> names() {
    List<Token> names = new ArrayList<>();
    collectNames(this, names);
    return names;
  }

  private static void collectNames(Node node, List<Token> names) {
    if (node instanceof Name || node instanceof Element || node instanceof Call) {
      names.add(node.token());
    }
    for (Node child : node.children()) {
      collectNames(child, names);
    }
  }

  /** A number. */
  record Literal(Token token, double value) implements Node {
    Literal(Token token) {
      this(token, Double.parseDouble(token.text()));
    }
  }

  /** Text in quotes, as a subscript: a label that is no name, such as {@code "0-4"}. */
  record Label(Token token) implements Node {}

  /** {@code matrix("FILE")}; the token is the file's name. */
  record Matrix(Token token) implements Node {}

  /** A name by itself. */
  record Name(Token token) implements Node {}

  /** An array's name with its subscripts. */
  record Element(Token token, List<Node> children) implements Node {}

  /** A name or an element with arguments: a function's value, or a value at another time. */
  record Call(Token token, List<Node> subscripts, List<Node> arguments) implements Node {
    @Override
    public List<Node> children() {
      if (subscripts.isEmpty()) {
        return arguments;
      }
      List<Node> both = new ArrayList<>(subscripts);
      both.addAll(arguments);
      return both;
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
