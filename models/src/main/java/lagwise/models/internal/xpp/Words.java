package lagwise.models.internal.xpp;

import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import lagwise.solver.BadInputException;

/** A cursor over the names, numbers and signs of a formula. */
final class Words {
  private static final Pattern WORD =
      Pattern.compile(
          "[iI]'|" + EntryReader.NAME + "|" + Numerals.UNSIGNED + "|\\*\\*|[<>=!]=|[^ ]");

  private final Line line;
  private final List<String> words;
  private int position;

  Words(Line line, String formula) {
    this.line = line;
    this.words = WORD.matcher(formula).results().map(MatchResult::group).toList();
  }

  /** Returns the coming word, or the empty string at the end. */
  String peek() {
    return position < words.size() ? words.get(position) : "";
  }

  String next() {
    return words.get(position++);
  }

  boolean accept(String word) {
    boolean found = peek().equalsIgnoreCase(word);
    position += found ? 1 : 0;
    return found;
  }

  void expect(String word) {
    if (!accept(word)) {
      throw expected("'" + word + "'");
    }
  }

  String expectName() {
    char first = peek().isEmpty() ? ' ' : peek().charAt(0);
    if (first != '_' && !(first < 128 && Character.isLetter(first))) {
      throw expected("a number, a name or '('");
    }
    return next();
  }

  BadInputException expected(String what) {
    String found = peek().isEmpty() ? "the formula ends" : "found " + Line.quote(peek());
    boolean isPrefix = peek().equals("-") || peek().equalsIgnoreCase("not");
    String hint = isPrefix ? "; XPPAUT needs parentheses here, as in 2*(-1)" : "";
    return line.error(peek(), "expected " + what + ", but " + found + hint);
  }

  int position() {
    return position;
  }

  void returnTo(int earlier) {
    position = earlier;
  }
}
