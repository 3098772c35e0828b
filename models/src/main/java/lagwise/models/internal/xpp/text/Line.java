package lagwise.models.internal.xpp.text;

import lagwise.diagnostics.Message;
import lagwise.models.internal.syntax.Origin;
import lagwise.models.internal.syntax.Source;
import lagwise.models.internal.syntax.Token;
import lagwise.solver.BadInputException;

/**
 * One statement of the file, with its continuations joined and its array index filled in.
 *
 * @param place where it stands in the file
 * @param comment what follows its {@code #}, or the empty string
 */
public record Line(Source file, Token place, String text, String comment) {
  public Line with(String otherText) {
    return new Line(file, place, otherText, comment);
  }

  /** Returns the statement as XPPAUT sees it, with its indent, tabs and comment. */
  public String written() {
    return file.text().substring(place.start(), place.end());
  }

  /** Returns whether this is prose, which has become a comment. */
  public boolean isSkipped() {
    return text.isEmpty() && !comment.isEmpty() && !written().matches("(?s)\\s*+[#%\"].*");
  }

  public BadInputException error(String message) {
    return error("", message);
  }

  /** Returns an error that points at a word of this statement. */
  public BadInputException error(String word, String message) {
    return error(word, Message.text(message));
  }

  public BadInputException error(String word, Message message) {
    return new BadInputException(report(word, message));
  }

  Message report(String word, Message message) {
    return file.report(Origin.find(file, place, word), message);
  }

  public static String quote(String word) {
    return new Token(Token.Kind.NAME, word, 0, 0, 0).quoted();
  }
}
