package lagwise.models.internal.xpp;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import lagwise.solver.BadInputException;

/** Splits a formula into names, numbers and operators, and keeps a position among them. */
final class FormulaCursor {
  private static final Pattern WORD =
      Pattern.compile(
          "[iItT]'|" + EntryReader.NAME + "|" + Numerals.UNSIGNED + "|\\*\\*|[<>=!]=|[^ ]");

  private final Line line;
  private final DeclaredNames names;
  private final List<String> words = new ArrayList<>();
  private int position;

  FormulaCursor(Line line, String formula, DeclaredNames names) {
    this.line = line;
    this.names = names;
    Matcher word = WORD.matcher(formula);
    // As in XPPAUT, the longest match wins, so a name such as 5HT is no number.
    for (int end = 0; word.find(end); ) {
      end = Math.max(word.end(), names.endOfIrregularName(formula, word.start()));
      words.add(formula.substring(word.start(), end));
    }
  }

  List<String> keys() {
    return words.stream().map(DeclaredNames::key).toList();
  }

  /** Returns the keys of the first argument in the parentheses that come next. */
  List<String> firstArgument() {
    List<String> keys = new ArrayList<>();
    for (int i = position + 1, depth = 0; i < words.size(); i++) {
      String word = words.get(i);
      depth += word.equals("(") ? 1 : word.equals(")") ? -1 : 0;
      if (depth < 0 || (depth == 0 && word.equals(","))) {
        break;
      }
      keys.add(DeclaredNames.key(word));
    }
    return keys;
  }

  /** Returns whether one word comes before another does. */
  boolean comesBefore(String word, String other) {
    List<String> rest = words.subList(position, words.size());
    return rest.contains(word) && rest.indexOf(word) < rest.indexOf(other);
  }

  /** Returns the next word, or the empty string at the end. */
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
    if (first != '_'
        && !(first < 128 && Character.isLetter(first))
        && names.find(peek()).isEmpty()) {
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
