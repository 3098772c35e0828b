package lagwise.models.internal.syntax;

import java.text.Normalizer;
import java.util.Locale;
import java.util.regex.Pattern;

/** Classifies and normalises characters, above all those pasted from papers and word processors. */
public final class Characters {
  private static final String SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺";

  private static final Pattern SUBSCRIPT_PADDING = Pattern.compile("[\\s\"]*+([\\[,\\]])[\\s\"]*+");

  private Characters() {}

  /**
   * Returns the one spelling of names that look alike, such as the micro sign and the Greek mu, or
   * {@code C[1, 2]} and {@code C[1,2]}.
   */
  public static String canonicalName(String typed) {
    String name =
        typed.indexOf('[') < 0 ? typed : SUBSCRIPT_PADDING.matcher(typed).replaceAll("$1");
    if (name.chars().allMatch(c -> c < 128)) {
      return name;
    }
    StringBuilder plain = new StringBuilder();
    for (int c : name.codePoints().toArray()) {
      boolean styled = c == 'µ' || c == 'ℎ' || (c >= 0x1D400 && c <= 0x1D7FF);
      if (styled) {
        plain.append(Normalizer.normalize(Character.toString(c), Normalizer.Form.NFKC));
      } else if (!isInvisible(c)) {
        plain.appendCodePoint(c);
      }
    }
    return Normalizer.normalize(plain, Normalizer.Form.NFC);
  }

  /** Returns the ASCII character that a typographic one stands for, or else the same one. */
  public static int plain(int c) {
    return switch (c) {
      case '−', '–', '—', '‐', '‑', '‒' -> '-';
      case '·', '×', '⋅', '∙', '∗', '•' -> '*';
      case '÷', '∕', '⁄' -> '/';
      case '′', '’', '‘', '´', 'ʹ', 'ʼ' -> '\'';
      case '“', '”', '„' -> '"';
      case 'ˆ' -> '^';
      default -> c >= 0xFF01 && c <= 0xFF5E ? c - 0xFF01 + '!' : c;
    };
  }

  /** Returns the digit or sign that a superscript shows, or 0. */
  static char fromSuperscript(int c) {
    int index = SUPERSCRIPTS.indexOf(c);
    return index < 0 ? 0 : "0123456789-+".charAt(index);
  }

  public static boolean endsLine(int c) {
    return c == '\n' || c == '\r' || c == 0x85 || c == 0x2028 || c == 0x2029;
  }

  static boolean isInvisible(int c) {
    return Character.getType(c) == Character.FORMAT;
  }

  public static boolean isBlank(int c) {
    boolean endOfDosFile = c == 0x1A;
    return Character.isWhitespace(c) || Character.isSpaceChar(c) || isInvisible(c) || endOfDosFile;
  }

  static boolean isDigit(int c) {
    return c >= '0' && c <= '9';
  }

  static boolean startsName(int c) {
    return c == '_' || Character.isLetter(c);
  }

  static boolean continuesName(int c) {
    int type = Character.getType(c);
    return startsName(c)
        || Character.isDigit(c)
        || (c >= '₀' && c <= '₉')
        || type == Character.NON_SPACING_MARK
        || type == Character.COMBINING_SPACING_MARK
        || isInvisible(c);
  }

  /** Returns the error for an illegal character, with what to write instead if that is known. */
  static String illegalMessage(int c) {
    String code = String.format(Locale.ROOT, "U+%04X", c);
    String unexpected = "unexpected character '" + Character.toString(c) + "'";
    return switch (c) {
      case '∫' -> SyntaxHints.INTEGRALS;
      case '∂' -> "partial differential equations are not supported";
      case '√' -> unexpected + "; write sqrt(x)";
      case '″' -> SyntaxHints.SECOND_ORDER;
      case '&' -> unexpected + "; write 'and'";
      case '|' -> unexpected + "; write 'or', or abs(x) for an absolute value";
      case '!' -> unexpected + "; write 'not', or '!=' for 'differs from'";
      case '~' ->
          unexpected
              + "; only a delay has a law, as in: delay s ~ gamma(2.5, 0.8). In a condition, write 'not', or '!=' for 'differs from'";
      case '%' -> unexpected + "; write 0.05 for 5%, or mod(a, b); comments start with '#'";
      case '?' -> unexpected + "; write if(condition, a, b)";
      case '{', '}' -> unexpected + "; group with ( ) or [ ]";
      case '\\' -> unexpected + "; it continues a statement only at the end of a line";
      case 0, 0xFFFD -> "unexpected character " + code + "; save the file as UTF-8 text";
      default ->
          Character.isISOControl(c) || Character.getType(c) == Character.SURROGATE
              ? "unexpected character " + code
              : c < 128 ? unexpected : unexpected + " (" + code + ")";
    };
  }
}
