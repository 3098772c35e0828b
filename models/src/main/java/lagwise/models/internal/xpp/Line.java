package lagwise.models.internal.xpp;

import lagwise.diagnostics.Message;
import lagwise.diagnostics.text.UserText;
import lagwise.models.internal.syntax.Source;
import lagwise.models.internal.syntax.SourceMap;
import lagwise.models.internal.syntax.Token;
import lagwise.solver.BadInputException;

/**
 * One statement, with its continuations joined and its array index filled in. The range is its
 * characters in the file. The comment follows its {@code #}, and may be empty.
 */
record Line(Source file, Warnings warnings, Token range, String text, String comment) {
  Line with(String otherText) {
    return new Line(file, warnings, range, otherText, comment);
  }

  /** Returns the statement as XPPAUT sees it, with its indent, tabs and comment. */
  String original() {
    return file.text().substring(range.start(), range.end());
  }

  /** Returns whether this is prose, which has become a comment. */
  boolean isSkipped() {
    return text.isEmpty() && !comment.isEmpty() && !original().matches("(?s)\\s*+[#%\"].*");
  }

  BadInputException error(String message) {
    return error("", message);
  }

  /** Returns an error that points at a word of this statement. */
  BadInputException error(String word, String message) {
    return error(word, "{}", message);
  }

  BadInputException error(String word, String template, Object... arguments) {
    return new BadInputException(report(word, Message.of(template, arguments)));
  }

  void failIf(boolean wrong, String message) {
    failIf(wrong, "", "{}", message);
  }

  void failIf(boolean wrong, String word, String template, Object... arguments) {
    if (wrong) {
      throw error(word, template, arguments);
    }
  }

  /** Warns at a word of this statement, unless that word has a warning already. */
  void warn(String word, String template, Object... arguments) {
    warnings.add(this, word, template, arguments);
  }

  Message report(String word, Message message) {
    return file.report(SourceMap.find(file, range, word), message);
  }

  static String quote(String word) {
    return UserText.quote(word);
  }
}
