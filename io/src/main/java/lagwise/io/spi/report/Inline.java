package lagwise.io.spi.report;

import static lagwise.io.internal.Markup.escape;

import lagwise.io.Numbers;
import org.jspecify.annotations.Nullable;

/** A styled piece of a paragraph, list item, caption or table cell. Its text is always escaped. */
public final class Inline {
  private final String html;

  private Inline(String html) {
    this.html = html;
  }

  /** Bold text. */
  public static Inline strong(String text) {
    return new Inline("<strong>" + escape(text) + "</strong>");
  }

  /** Text in a fixed-width font. */
  public static Inline code(String text) {
    return new Inline("<code>" + escape(text) + "</code>");
  }

  /** A link to a web address. Anything not starting with http:// or https:// is a relative path. */
  public static Inline link(String text, String target) {
    boolean direct =
        target.startsWith("https://") || target.startsWith("http://") || target.startsWith("#");
    return new Inline(
        "<a href=\"" + escape(direct ? target : "./" + target) + "\">" + escape(text) + "</a>");
  }

  static String html(@Nullable Object part) {
    if (part instanceof Inline inline) {
      return inline.html;
    }
    return part instanceof Double number
        ? Numbers.format(number)
        : part == null ? "" : escape(part.toString());
  }
}
