package lagwise.models.internal.syntax;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import lagwise.models.internal.syntax.Token.Kind;

/** A recursive-descent parser of expressions, with the precedence of mathematics. */
public final class ExpressionParser {
  /** The binary operators other than {@code ^}, from the lowest precedence to the highest. */
  private static final List<Set<String>> LEVELS =
      List.of(
          Set.of("or"),
          Set.of("and"),
          Set.of("<", "<=", ">", ">=", "==", "!="),
          Set.of("+", "-"),
          Set.of("*", "/"));

  private static final int COMPARISON = 2;

  private final Source source;
  private final TokenCursor cursor;
  private int depth;

  ExpressionParser(Source source, TokenCursor cursor) {
    this.source = source;
    this.cursor = cursor;
  }

  /** Parses a text that is one expression. */
  public static Node parse(Source source) {
    List<Token> tokens = LineJoiner.joined(new Lexer(source).tokens);
    if (tokens.isEmpty()) {
      throw source.error("expected a number or an expression, but there is nothing");
    }
    TokenCursor cursor = new TokenCursor(source, tokens);
    Node node = new ExpressionParser(source, cursor).expression();
    cursor.close("");
    if (!cursor.isDone()) {
      throw cursor.expected("only one expression");
    }
    return node;
  }

  /** Returns the text as the name that a model would know it by, if it is one name. */
  public static String name(Source source) {
    if (parse(source) instanceof Node.Name name) {
      return name.token().text();
    }
    throw source.error("'" + source.text() + "' is not a name; use letters, digits and '_'");
  }

  Node expression() {
    return infix(0);
  }

  private Node infix(int level) {
    if (level == LEVELS.size()) {
      return signed();
    }
    if (level == COMPARISON && cursor.peek().is("not")) {
      descend();
      return ascend(new Node.Prefix(cursor.next(), List.of(infix(level))));
    }
    Node first = infix(level + 1);
    if (!isAt(level)) {
      return first;
    }
    List<Node> operands = new ArrayList<>(List.of(first));
    List<Token> operators = new ArrayList<>();
    while (isAt(level)) {
      operators.add(cursor.next());
      operands.add(infix(level + 1));
    }
    return new Node.Infix(operands, operators);
  }

  private boolean isAt(int level) {
    return cursor.isAt(Kind.SYMBOL) && LEVELS.get(level).contains(cursor.peek().text());
  }

  private Node signed() {
    descend();
    if (cursor.accept("+")) {
      return ascend(signed());
    }
    return ascend(
        cursor.peek().is("-") ? new Node.Prefix(cursor.next(), List.of(signed())) : power());
  }

  private Node power() {
    Node base = primary();
    if (cursor.isAt(Kind.EXPONENT)) {
      Token exponent = cursor.next();
      return raised(base, exponent.as(Kind.SYMBOL, "^"), new Node.Literal(exponent));
    }
    return cursor.peek().is("^") ? raised(base, cursor.next(), signed()) : base;
  }

  private static Node raised(Node base, Token operator, Node exponent) {
    return new Node.Infix(List.of(base, exponent), List.of(operator));
  }

  private Node primary() {
    Token token = cursor.peek();
    if (token.kind() == Kind.NUMBER) {
      return new Node.Literal(cursor.next());
    }
    if (token.kind() == Kind.STRING && (cursor.peek(-1).is("==") || cursor.peek(-1).is("!="))) {
      return new Node.Label(cursor.next());
    }
    if (cursor.accept("(") || cursor.accept("[")) {
      Node inner = expression();
      close(token);
      return inner;
    }
    if (token.is("/") && cursor.peek(-1).is("/")) {
      throw source.error(token, "unexpected '//'; comments start with '#'");
    }
    cursor.expect(Kind.NAME, "a number, a name or '('");
    if (token.is("matrix") && cursor.peek().is("(") && cursor.peek(1).kind() == Kind.STRING) {
      cursor.next();
      Node matrix = new Node.Matrix(cursor.next());
      cursor.expect(")");
      return matrix;
    }
    List<Node> subscripts = subscripts();
    if (cursor.accept("'")) {
      return delayedDerivative(token, subscripts.isEmpty() ? subscripts() : subscripts);
    }
    if (cursor.peek().is("(")) {
      return new Node.Call(token, subscripts, arguments());
    }
    return subscripts.isEmpty() ? new Node.Name(token) : new Node.Element(token, subscripts);
  }

  /** Parses the list in square brackets that follows a name, if one does. */
  List<Node> subscripts() {
    if (!cursor.peek().is("[")) {
      return List.of();
    }
    Token open = cursor.next();
    List<Node> subscripts =
        cursor.list(() -> cursor.isAt(Kind.STRING) ? new Node.Label(cursor.next()) : expression());
    if (cursor.peek().is("..") || cursor.peek().is(":")) {
      throw source.error(
          cursor.peek(), "a subscript is not a range; declare one, as in: index i = 1..10");
    }
    close(open);
    return subscripts;
  }

  private Node delayedDerivative(Token state, List<Node> subscripts) {
    source.failIf(
        !cursor.peek().is("(") || (cursor.peek(1).is("t") && cursor.peek(2).is(")")),
        state,
        "a derivative cannot be used in an expression, unless it is delayed; give its right-hand side a name and use that");
    return new Node.Derivative(state, List.of(new Node.Call(state, subscripts, arguments())));
  }

  /** Parses a list in parentheses. */
  List<Node> arguments() {
    boolean ofIntegral = cursor.peek(-1).is("integral");
    Token open = cursor.next();
    List<Node> arguments =
        cursor.peek().is(")") ? List.of() : cursor.list(() -> argument(ofIntegral));
    close(open);
    return arguments;
  }

  private Node argument(boolean ofIntegral) {
    Node node = expression();
    if (ofIntegral && node instanceof Node.Name && cursor.accept("=")) {
      Node from = expression();
      cursor.expect("..");
      return new Node.Bounds(node.token(), from, expression());
    }
    return cursor.peek().is("..") ? new Node.Range(cursor.next(), node, expression()) : node;
  }

  private void close(Token open) {
    source.failIf(cursor.isAt(Kind.END), open, "this {} is never closed", open);
    cursor.close(open.is("(") ? ")" : "]");
  }

  private void descend() {
    if (depth++ > Limits.NESTING) {
      throw source.error(
          cursor.peek(), "this is nested more than {} deep; give its parts names", Limits.NESTING);
    }
  }

  private Node ascend(Node node) {
    depth--;
    return node;
  }
}
