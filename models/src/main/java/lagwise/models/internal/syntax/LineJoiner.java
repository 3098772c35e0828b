package lagwise.models.internal.syntax;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import lagwise.models.internal.syntax.Token.Kind;

/** Joins the lines of statements that run over several. */
final class LineJoiner {
  private static final Set<String> INFIX =
      Set.of("+", "-", "*", "/", "^", "<", "<=", ">", ">=", "==", "!=", "..", "and", "or");

  private LineJoiner() {}

  /** Returns the tokens with one {@code END} after each statement. */
  static List<Token> joined(List<Token> tokens) {
    List<Token> kept = new ArrayList<>();
    int depth = 0;
    boolean lineHasTokens = false;
    for (int i = 0; i < tokens.size(); i++) {
      Token token = tokens.get(i);
      if (token.kind() != Kind.END) {
        depth += token.nesting();
        kept.add(token);
      } else if (lineHasTokens && !continues(tokens, i, depth > 0)) {
        Token last = tokens.get(i - 1);
        kept.add(new Token(Kind.END, "", last.end(), last.end(), last.line()));
        depth = 0;
      }
      lineHasTokens = token.kind() != Kind.END;
    }
    return kept;
  }

  private static boolean continues(List<Token> tokens, int end, boolean inBrackets) {
    int next = end + 1;
    while (next < tokens.size() && tokens.get(next).kind() == Kind.END) {
      next++;
    }
    if (next == tokens.size() || tokens.get(end).text().equals(";")) {
      return false;
    }
    Token last = tokens.get(end - 1);
    if (isInfix(tokens.get(next)) || (!inBrackets && (last.is(",") || last.is(":")))) {
      return true;
    }
    // An unfinished line must not swallow the next statement, or the error would point at that.
    return (inBrackets || isInfix(last) || last.is("=")) && !startsDefinition(tokens, next);
  }

  private static boolean isInfix(Token token) {
    return token.kind() == Kind.SYMBOL && INFIX.contains(token.text());
  }

  private static boolean startsDefinition(List<Token> tokens, int first) {
    int depth = 0;
    for (int i = first; tokens.get(i).kind() != Kind.END; i++) {
      Token token = tokens.get(i);
      depth += token.nesting();
      if (depth < 0 || (depth == 0 && (token.is(",") || token.is(":")))) {
        return false;
      }
      if (token.is("=")) {
        return true;
      }
    }
    return false;
  }
}
