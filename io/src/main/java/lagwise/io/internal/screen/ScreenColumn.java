package lagwise.io.internal.screen;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import lagwise.diagnostics.text.UserText;

/** One column of a table for a terminal: the cells of the present block, and how they are shown. */
final class ScreenColumn {
  private static final int DEFAULT_DIGITS = 6;
  private static final int MAX_DIGITS = 17;

  /** A computed number has about 16 digits. A column of shorter ones is input, and not rounded. */
  private static final int MAX_INPUT_DIGITS = 10;

  /** Up to here, all digits before the point take no more room than an exponent would. */
  private static final int MAX_INTEGER_DIGITS = 9;

  final String name;

  /** The cells: each is empty, or marked as text, or a number with all its digits. */
  final List<String> raw = new ArrayList<>();

  /**
   * Whether it identifies the rows, so that its distinct numbers must stay distinct when rounded.
   */
  boolean isLabel;

  // Set by prepare. Nothing wraps at width; numberWidth is that of the longest number.
  List<String> shown = List.of();
  boolean isNumeric;
  int width;
  int numberWidth;

  private boolean isComputed;
  private int digits = DEFAULT_DIGITS;

  ScreenColumn(String name) {
    this.name = UserText.withoutControls(name);
    width = ScreenText.width(this.name);
  }

  /** Decides how the cells so far are shown. */
  void prepare(boolean rounds) {
    isComputed = isComputed || (rounds && raw.stream().anyMatch(ScreenColumn::looksComputed));
    shown = raw.stream().map(this::show).toList();
    while (isLabel && digits < MAX_DIGITS && Set.copyOf(shown).size() < Set.copyOf(raw).size()) {
      digits++;
      shown = raw.stream().map(this::show).toList();
    }
    for (int row = 0; row < raw.size(); row++) {
      int cell = ScreenText.width(shown.get(row));
      width = Math.max(width, cell);
      if (isNumber(raw.get(row))) {
        isNumeric = true;
        numberWidth = Math.max(numberWidth, cell);
      }
    }
  }

  private String show(String cell) {
    if (!isNumber(cell)) {
      return cell.isEmpty() ? cell : cell.substring(1);
    }
    return isComputed && hasPoint(cell) ? rounded(new BigDecimal(cell)) : cell;
  }

  private String rounded(BigDecimal value) {
    int integerDigits = value.precision() - value.scale();
    int kept = integerDigits <= MAX_INTEGER_DIGITS ? Math.max(digits, integerDigits) : digits;
    BigDecimal near =
        value.round(new MathContext(kept, RoundingMode.HALF_EVEN)).stripTrailingZeros();
    int exponent = near.precision() - near.scale() - 1;
    return exponent >= -4 && exponent < Math.max(digits, MAX_INTEGER_DIGITS)
        ? near.toPlainString()
        : near.scaleByPowerOfTen(-exponent).toPlainString() + "e" + exponent;
  }

  private static boolean isNumber(String cell) {
    return !cell.isEmpty() && cell.charAt(0) != AlignedRows.TEXT_MARK;
  }

  /** Whole numbers, such as counts, have no point and are never rounded. Nor is NaN or 1e-9. */
  private static boolean hasPoint(String number) {
    return number.indexOf('.') >= 0;
  }

  private static boolean looksComputed(String cell) {
    return isNumber(cell) && hasPoint(cell) && new BigDecimal(cell).precision() > MAX_INPUT_DIGITS;
  }
}
