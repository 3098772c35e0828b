package lagwise.models.internal.syntax;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import lagwise.models.internal.syntax.Token.Kind;

/** Splits a text into tokens, with an {@code END} for each line and each semicolon. */
final class Lexer {
  private static final List<String> PAIRS = List.of("<=", ">=", "==", "!=", "..", "**");
  private static final String SINGLES = "+-*/^()[],=<>:'";
  private static final Pattern DATE =
      Pattern.compile(
          "((19|20)\\d\\d([-/])[01]\\d\\3[0-3]\\d|[0-3]\\d([-/])[0-3]\\d\\4(19|20)\\d\\d)(?!\\.?\\d)");

  private final Source source;
  private final String text;
  final List<Token> tokens = new ArrayList<>();
  final Map<Integer, String> commentsByLine = new HashMap<>();
  private int start;
  private int position;
  private int line = 1;
  private boolean continued;

  Lexer(Source source) {
    this.source = source;
    this.text = source.text();
    source.checkLength();
    while (position < text.length()) {
      start = position;
      scan(peek(0));
    }
    start = position;
    add(Kind.END, "");
  }

  private void scan(int c) {
    if (Characters.endsLine(c)) {
      endLine(c);
    } else if (Characters.isBlank(c)) {
      position += Character.charCount(c);
    } else if (c == '#') {
      comment();
    } else if (c == '\\' && isLastOnLine()) {
      position++;
      continued = true;
    } else if (Characters.isDigit(c) || (c == '.' && Characters.isDigit(peek(1)))) {
      number();
    } else if (Characters.startsName(c)) {
      name();
    } else if (c == '"') {
      string();
    } else if (Characters.fromSuperscript(c) != 0) {
      exponent();
    } else {
      symbol(c);
    }
  }

  private void endLine(int c) {
    if (!continued) {
      add(Kind.END, "");
    }
    position += c == '\r' && peek(1) == '\n' ? 2 : 1;
    continued = false;
    line++;
  }

  private boolean isLastOnLine() {
    int ahead = 1;
    while (Characters.isBlank(peek(ahead)) && !Characters.endsLine(peek(ahead))) {
      ahead++;
    }
    return Characters.endsLine(peek(ahead)) || peek(ahead) == '#';
  }

  private void comment() {
    while (peek(0) == '#') {
      position++;
    }
    int first = position;
    while (!Characters.endsLine(peek(0))) {
      position++;
    }
    commentsByLine.put(line, text.substring(first, position).strip());
  }

  private void number() {
    StringBuilder digits = new StringBuilder();
    takeDigits(digits, 0);
    if (peek(0) == '.' && peek(1) != '.') {
      takeDigits(digits, 1);
    }
    int sign = peek(1) == '-' || peek(1) == '+' ? 1 : 0;
    if ((peek(0) == 'e' || peek(0) == 'E') && Characters.isDigit(peek(1 + sign))) {
      takeDigits(digits, 1 + sign);
    }
    Token number = add(Kind.NUMBER, digits.toString());
    if (DATE.matcher(text).region(start, text.length()).lookingAt()) {
      throw source.error(
          number,
          "a date is not a number: give the days since t = 0, or put spaces in arithmetic; a measure takes dates if t = 0 has one");
    }
    source.failIf(
        Double.isInfinite(Double.parseDouble(number.text())), number, "this number is too large");
    source.failIf(
        peek(0) == '.' && peek(1) != '.', number, "this number is followed by a stray point");
  }

  private void takeDigits(StringBuilder digits, int leading) {
    for (int i = 0; i < leading || Characters.isDigit(peek(0)); i++) {
      digits.append((char) peek(0));
      position++;
    }
  }

  private void name() {
    StringBuilder letters = new StringBuilder();
    for (int c = peek(0); Characters.continuesName(c); c = peek(0)) {
      letters.appendCodePoint(c);
      position += Character.charCount(c);
    }
    String name = Characters.canonicalName(letters.toString());
    boolean operator = name.equals("and") || name.equals("or") || name.equals("not");
    add(operator ? Kind.SYMBOL : Kind.NAME, name);
  }

  private void string() {
    for (position++; peek(0) != '"'; position++) {
      if (Characters.endsLine(peek(0))) {
        throw source.error(add(Kind.STRING, ""), "this quotation mark is never closed");
      }
    }
    position++;
    add(Kind.STRING, text.substring(start + 1, position - 1));
  }

  private void exponent() {
    StringBuilder digits = new StringBuilder().append(Characters.fromSuperscript(peek(0)));
    for (position++; Characters.isDigit(Characters.fromSuperscript(peek(0))); position++) {
      digits.append(Characters.fromSuperscript(peek(0)));
    }
    Token exponent = add(Kind.EXPONENT, digits.toString());
    if (!Characters.isDigit(digits.charAt(digits.length() - 1))) {
      throw source.error(exponent, "only whole numbers can be superscripts; write x^(-y)");
    }
  }

  private boolean isInDelayDeclaration() {
    int start = tokens.size();
    while (start > 0 && tokens.get(start - 1).kind() != Kind.END) {
      start--;
    }
    return start + 1 < tokens.size()
        && tokens.get(start).is("delay")
        && tokens.get(start + 1).kind() == Kind.NAME
        && tokens.subList(start, tokens.size()).stream().noneMatch(token -> token.is("~"));
  }

  private void symbol(int c) {
    String pair = Character.toString(c) + Character.toString(peek(1));
    position += Character.charCount(c);
    if (PAIRS.contains(pair)) {
      position++;
      add(Kind.SYMBOL, pair.equals("**") ? "^" : pair);
    } else if (SINGLES.indexOf(c) >= 0 || (c == '~' && isInDelayDeclaration())) {
      add(Kind.SYMBOL, Character.toString(c));
    } else {
      switch (c) {
        case '≤', '⩽' -> add(Kind.SYMBOL, "<=");
        case '≥', '⩾' -> add(Kind.SYMBOL, ">=");
        case '≠' -> add(Kind.SYMBOL, "!=");
        case '…' -> add(Kind.SYMBOL, "..");
        case ';' -> add(Kind.END, ";");
        default -> throw source.error(add(Kind.SYMBOL, ""), Characters.illegalMessage(c));
      }
    }
  }

  /** Looks ahead to a character, in its ASCII form if it has one, or to a newline past the end. */
  private int peek(int ahead) {
    int at = position + ahead;
    return at < text.length() ? Characters.plain(text.codePointAt(at)) : '\n';
  }

  private Token add(Kind kind, String spelling) {
    Token token = new Token(kind, spelling, start, position, line);
    tokens.add(token);
    return token;
  }
}
