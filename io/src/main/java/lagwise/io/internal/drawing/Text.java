package lagwise.io.internal.drawing;

import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.font.FontRenderContext;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Measures, breaks and draws labels. */
public final class Text {
  public static final Font SMALL = new Font(Font.SANS_SERIF, Font.PLAIN, 12);
  public static final Font NOTE = SMALL.deriveFont(11f);
  public static final Font LABEL = SMALL.deriveFont(13f);
  public static final Font HEADING = LABEL.deriveFont(Font.BOLD);
  public static final Font TITLE = HEADING.deriveFont(15f);

  /** The height of a line. */
  public static final int LINE = 16;

  public static final FontRenderContext CONTEXT = new FontRenderContext(null, true, true);

  private static final int MAX_LENGTH = 600;
  private static final Pattern BLANKS = Pattern.compile("[\\s\\p{Zl}\\p{Zp}]+");

  /** Control characters, lone surrogates, and bidirectional overrides. */
  private static final Pattern UNPRINTABLE =
      Pattern.compile("[\\p{Cc}\\p{Cs}\\x{FFFE}\\x{FFFF}\\x{202A}-\\x{202E}\\x{2066}-\\x{2069}]");

  private Text() {}

  /** Returns the text as one line of printable characters. */
  public static String clean(String text) {
    return printable(BLANKS.matcher(text).replaceAll(" ")).strip();
  }

  static String printable(String text) {
    return UNPRINTABLE.matcher(text).replaceAll("�");
  }

  public static float width(String text, Font font) {
    return (float) font.getStringBounds(text, CONTEXT).getWidth();
  }

  public static double maxWidth(List<String> lines, Font font) {
    return lines.stream().mapToDouble(line -> width(line, font)).max().orElse(0);
  }

  /** Returns the text, with an ellipsis in place of what has no room. */
  public static String fit(String text, Font font, double maxWidth) {
    String whole = clean(text);
    return width(whole, font) <= maxWidth + 0.5
        ? whole
        : head(whole, font, maxWidth - width("…", font)) + "…";
  }

  /** Breaks a text into at most {@code maxLines} lines, at spaces where it can. */
  public static List<String> wrap(String text, Font font, double maxWidth, int maxLines) {
    List<String> lines = new ArrayList<>();
    String rest = clean(text);
    while (lines.size() < maxLines - 1 && width(rest, font) > maxWidth) {
      String head = head(rest, font, maxWidth);
      int space = rest.lastIndexOf(' ', head.length());
      int end = space > 0 ? space : head.length();
      lines.add(rest.substring(0, end));
      rest = rest.substring(end).strip();
    }
    if (!rest.isEmpty()) {
      lines.add(fit(rest, font, maxWidth));
    }
    return lines;
  }

  /** Draws a line whose middle is at y, with the fraction {@code anchor} of its width left of x. */
  public static void draw(Graphics2D g, String text, Font font, double x, double y, double anchor) {
    g.setFont(font);
    g.drawString(
        text, (float) (x - anchor * width(text, font)), (float) (y + 0.36 * font.getSize()));
  }

  private static String head(String text, Font font, double maxWidth) {
    int end = 0;
    while (end < Math.min(MAX_LENGTH, text.length())
        && width(text.substring(0, text.offsetByCodePoints(end, 1)), font) <= maxWidth) {
      end = text.offsetByCodePoints(end, 1);
    }
    return text.substring(0, end);
  }
}
