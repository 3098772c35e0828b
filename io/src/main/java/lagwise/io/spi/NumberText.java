package lagwise.io.spi;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.util.Locale;
import java.util.Set;
import lagwise.io.TableOptions.Decimal;

/** The spellings of numbers and of missing values. */
public final class NumberText {
  private static final int MAX_LENGTH = 400;
  private static final char MINUS = '−';
  private static final char EN_DASH = '–';
  private static final Set<String> MISSING =
      Set.of(
          "", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "-nan", "null", "none", "missing", ".",
          "..", "-", "--", "–", "—", "?");

  private NumberText() {}

  public static boolean isMissing(String cell) {
    return cell.length() <= 7 && MISSING.contains(cell.toLowerCase(Locale.ROOT));
  }

  public static boolean isNumber(String cell) {
    return !Double.isNaN(parse(cell, Decimal.POINT)) || !Double.isNaN(parse(cell, Decimal.COMMA));
  }

  /** Returns the value under the given decimal mark, or NaN if the cell is then not a number. */
  public static double parse(String cell, Decimal decimal) {
    int length = cell.length();
    if (length == 0 || length > MAX_LENGTH) {
      return Double.NaN;
    }
    char mark = decimal == Decimal.POINT ? '.' : ',';
    int start = isSign(cell.charAt(0)) ? 1 : 0;
    int firstGroupEnd = skipDigits(cell, start);
    int wholeEnd = skipGroups(cell, start, firstGroupEnd, mark);
    boolean hasMark = wholeEnd < length && cell.charAt(wholeEnd) == mark;
    int end = hasMark ? skipDigits(cell, wholeEnd + 1) : wholeEnd;
    boolean grouped = wholeEnd > firstGroupEnd;
    if (end - start == (hasMark ? 1 : 0) || (end < length && (grouped || !isExponent(cell, end)))) {
      return Double.NaN;
    }
    boolean plain =
        !grouped
            && (!hasMark || mark == '.')
            && cell.charAt(0) <= '9'
            && (end == length || ((cell.charAt(end) | ' ') == 'e' && cell.charAt(end + 1) <= '9'));
    return JavaDoubleParser.parseDouble(plain ? cell : inJavaForm(cell, mark));
  }

  /** Skips groups of digits: of three, or in the Indian style, of two before a last three. */
  private static int skipGroups(String cell, int start, int firstEnd, char mark) {
    if (firstEnd == start
        || firstEnd - start > 3
        || firstEnd == cell.length()
        || cell.charAt(start) == '0') {
      return firstEnd;
    }
    char separator = cell.charAt(firstEnd);
    if (separator == mark || (",.'’".indexOf(separator) < 0 && !Character.isSpaceChar(separator))) {
      return firstEnd;
    }
    int end = firstEnd;
    int size = 0;
    while (end < cell.length() && cell.charAt(end) == separator) {
      int previous = size;
      size = skipDigits(cell, end + 1) - end - 1;
      if (size != 3 && (size != 2 || previous == 3 || separator != ',')) {
        return firstEnd;
      }
      end += size + 1;
    }
    return size == 3 ? end : firstEnd;
  }

  private static boolean isExponent(String cell, int at) {
    if ("eEdD".indexOf(cell.charAt(at)) < 0 || at + 1 == cell.length()) {
      return false;
    }
    int digits = isSign(cell.charAt(at + 1)) ? at + 2 : at + 1;
    return digits < cell.length() && skipDigits(cell, digits) == cell.length();
  }

  private static String inJavaForm(String cell, char mark) {
    StringBuilder text = new StringBuilder(cell.length());
    for (int i = 0; i < cell.length(); i++) {
      char c = cell.charAt(i);
      if (c >= '0' && c <= '9') {
        text.append(c);
      } else if (c == mark) {
        text.append('.');
      } else if (isSign(c)) {
        text.append(c == '+' ? '+' : '-');
      } else if (Character.isLetter(c)) {
        text.append('e');
      }
    }
    return text.toString();
  }

  private static boolean isSign(char c) {
    return c == '-' || c == '+' || c == MINUS || c == EN_DASH;
  }

  private static int skipDigits(String cell, int start) {
    int i = start;
    while (i < cell.length() && cell.charAt(i) >= '0' && cell.charAt(i) <= '9') {
      i++;
    }
    return i;
  }
}
