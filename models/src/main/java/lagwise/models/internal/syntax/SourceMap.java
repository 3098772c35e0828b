package lagwise.models.internal.syntax;

import java.util.List;
import lagwise.diagnostics.Message;

/** Maps each line of a translation to its statement in the original file, for messages. */
public record SourceMap(Source file, List<Token> statements) {
  Message report(Token at, Message message) {
    Token statement = statements.get(Math.min(at.line(), statements.size()) - 1);
    return file.report(find(file, statement, at.text()), message);
  }

  /** Returns the first use of a word in a statement, in any letter case, or else the statement. */
  public static Token find(Source file, Token statement, String word) {
    String text = file.text();
    int line = statement.line();
    for (int i = statement.start(); !word.isEmpty() && i < statement.end(); i++) {
      int end = i + word.length();
      if (!joins(text, i)
          && text.regionMatches(true, i, word, 0, word.length())
          && !joins(text, end)) {
        return new Token(statement.kind(), word, i, end, line);
      }
      if (Characters.endsLine(text.charAt(i)) && !text.startsWith("\r\n", i)) {
        line++;
      }
    }
    return statement;
  }

  private static boolean joins(String text, int at) {
    return at > 0
        && at < text.length()
        && Characters.continuesName(text.charAt(at - 1))
        && Characters.continuesName(text.charAt(at));
  }
}
