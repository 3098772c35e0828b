package lagwise.models.internal.syntax;

import java.util.List;
import lagwise.models.internal.syntax.Token.Kind;
import lagwise.solver.BadInputException;

/** A position in a list of tokens, which also makes the errors for unexpected tokens. */
final class TokenCursor {
  private final Source source;
  private final List<Token> tokens;
  private int index;

  TokenCursor(Source source, List<Token> tokens) {
    this.source = source;
    this.tokens = tokens;
  }

  boolean isDone() {
    return index >= tokens.size();
  }

  Token peek() {
    return peek(0);
  }

  Token peek(int ahead) {
    return tokens.get(Math.max(0, Math.min(index + ahead, tokens.size() - 1)));
  }

  Token next() {
    Token token = peek();
    index++;
    return token;
  }

  boolean accept(String spelling) {
    boolean found = peek().is(spelling);
    index += found ? 1 : 0;
    return found;
  }

  void expect(String spelling) {
    if (!accept(spelling)) {
      throw expected("'" + spelling + "'");
    }
  }

  Token expect(Kind kind, String what) {
    if (peek().kind() != kind) {
      throw expected(what);
    }
    return next();
  }

  /** Consumes the token that must follow an expression; the empty string is a statement's end. */
  void close(String spelling) {
    Token found = peek();
    if (spelling.isEmpty() ? found.kind() == Kind.END : found.is(spelling)) {
      index++;
      return;
    }
    if (found.kind() == Kind.NAME && spelling.equals(":") && peek(1).is("=")) {
      throw expected("':'");
    }
    if (found.kind() == Kind.NAME && spelling.isEmpty() && peek(1).is("=")) {
      throw error(found, "a comma or a new line is missing before " + found.quoted());
    }
    if (found.kind() == Kind.NAME || found.kind() == Kind.NUMBER || found.is("(")) {
      throw error(
          found, "an operator is missing before " + found.quoted() + "; write '*' to multiply");
    }
    if (found.is("[")) {
      throw error(
          found,
          "an operator is missing before '['; write '*' to multiply, or x[i, j] for two subscripts");
    }
    if (found.is("=")) {
      throw error(found, "unexpected '='; write '==' to compare");
    }
    if (spelling.isEmpty() && (found.is(")") || found.is("]"))) {
      throw error(found, "this " + found.quoted() + " closes nothing");
    }
    throw expected(spelling.isEmpty() ? "the end of the statement" : "'" + spelling + "'");
  }

  BadInputException expected(String what) {
    Token found = peek();
    boolean decimalComma =
        (found.is(",") && isSplitNumber(0)) || (peek(-1).is(",") && isSplitNumber(-1));
    if (decimalComma) {
      return error(found, "write numbers with a decimal point and no commas, as in 1234.5");
    }
    String instead = found.kind() == Kind.END ? "the line ends" : "found " + found.quoted();
    return error(found, "expected " + what + ", but " + instead);
  }

  boolean isSplitNumber(int comma) {
    return peek(comma - 1).kind() == Kind.NUMBER
        && peek(comma + 1).kind() == Kind.NUMBER
        && peek(comma - 1).end() + 1 == peek(comma + 1).start();
  }

  BadInputException error(Token at, String message) {
    return source.error(at, message);
  }
}
