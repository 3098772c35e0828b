package lagwise.models.internal.syntax;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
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

  boolean isAt(Kind kind) {
    return peek().kind() == kind;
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
    expect(spelling, "'" + spelling + "'");
  }

  void expect(String spelling, String what) {
    if (!accept(spelling)) {
      throw expected(what);
    }
  }

  /** Parses one or more items, separated by commas. */
  <T> List<T> list(Supplier<T> item) {
    List<T> items = new ArrayList<>();
    do {
      items.add(item.get());
    } while (accept(","));
    return items;
  }

  Token expect(Kind kind, String what) {
    if (!isAt(kind)) {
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
      throw source.error(found, "a comma or a new line is missing before " + found.quoted());
    }
    if (found.kind() == Kind.NAME || found.kind() == Kind.NUMBER || found.is("(")) {
      throw source.error(found, "an operator is missing before {}; write '*' to multiply", found);
    }
    source.failIf(
        found.is("["),
        found,
        "an operator is missing before '['; write '*' to multiply, or x[i, j] for two subscripts");
    source.failIf(found.is("="), found, "unexpected '='; write '==' to compare");
    if (spelling.isEmpty() && (found.is(")") || found.is("]"))) {
      throw source.error(found, "this " + found.quoted() + " closes nothing");
    }
    throw expected(spelling.isEmpty() ? "the end of the statement" : "'" + spelling + "'");
  }

  BadInputException expected(String what) {
    Token found = peek();
    boolean decimalComma =
        (found.is(",") && isSplitNumber(0)) || (peek(-1).is(",") && isSplitNumber(-1));
    if (decimalComma) {
      return source.error(found, "write numbers with a decimal point and no commas, as in 1234.5");
    }
    String instead = found.kind() == Kind.END ? "the line ends" : "found " + found.quoted();
    return source.error(found, "expected " + what + ", but " + instead);
  }

  boolean isSplitNumber(int comma) {
    return peek(comma - 1).kind() == Kind.NUMBER
        && peek(comma + 1).kind() == Kind.NUMBER
        && peek(comma - 1).end() + 1 == peek(comma + 1).start();
  }
}
