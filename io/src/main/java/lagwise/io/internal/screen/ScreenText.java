package lagwise.io.internal.screen;

import java.util.ArrayList;
import java.util.List;

/** Measures and wraps text by the cells that it takes on a terminal. */
final class ScreenText {
  /** The first and last code points of the East Asian scripts and the emoji, which take two. */
  private static final int[][] WIDE = {
    {0x1100, 0x115F},
    {0x2E80, 0xA4CF},
    {0xAC00, 0xD7A3},
    {0xF900, 0xFAFF},
    {0xFF01, 0xFF60},
    {0x1F300, 0x1FAFF},
    {0x20000, 0x3FFFD}
  };

  private ScreenText() {}

  static int width(String text) {
    return text.codePoints().map(ScreenText::width).sum();
  }

  private static int width(int codePoint) {
    if (codePoint < 0x300) {
      return 1;
    }
    if (Character.getType(codePoint) == Character.NON_SPACING_MARK) {
      return 0;
    }
    for (int[] range : WIDE) {
      if (codePoint >= range[0] && codePoint <= range[1]) {
        return 2;
      }
    }
    return 1;
  }

  /** Cuts text into lines of at most this width, at spaces where it can. */
  static List<String> wrap(String text, int maxWidth) {
    List<String> lines = new ArrayList<>();
    int start = 0;
    for (int end = endOfLine(text, 0, maxWidth);
        end < text.length();
        end = endOfLine(text, start, maxWidth)) {
      int space = text.lastIndexOf(' ', end);
      lines.add(text.substring(start, space > start ? space : end));
      start = space > start ? space + 1 : end;
    }
    lines.add(text.substring(start));
    return lines;
  }

  /** Returns the end of the longest substring that fits, which has at least one character. */
  private static int endOfLine(String text, int start, int maxWidth) {
    int end = start;
    int used = 0;
    while (end < text.length()) {
      used += width(text.codePointAt(end));
      if (used > maxWidth && end > start) {
        break;
      }
      end = text.offsetByCodePoints(end, 1);
    }
    return end;
  }
}
