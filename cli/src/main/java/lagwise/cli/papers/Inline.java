package lagwise.cli.papers;

import lagwise.io.Numbers;

/** A styled piece of a paragraph, list item, caption or table cell, with its text escaped. */
record Inline(String html) {
  static Inline strong(String text) {
    return new Inline("<strong>" + escape(text) + "</strong>");
  }

  static Inline code(String text) {
    return new Inline("<code>" + escape(text) + "</code>");
  }

  /** A link to a file in the page's folder. */
  static Inline link(String text, String file) {
    return new Inline("<a href=\"./" + escape(file) + "\">" + escape(text) + "</a>");
  }

  static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&#39;");
  }

  static String html(Object part) {
    if (part instanceof Inline inline) {
      return inline.html;
    }
    return part instanceof Double number ? Numbers.format(number) : escape(part.toString());
  }
}
