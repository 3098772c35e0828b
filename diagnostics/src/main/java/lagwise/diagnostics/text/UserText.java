package lagwise.diagnostics.text;

import java.util.List;

/** Suggests names, and quotes users' text in messages. */
public final class UserText {
  private static final int MAX_SHOWN = 60;
  private static final int MAX_LISTED = 12;

  private UserText() {}

  /** What to say after an unknown name: the nearest candidate, or else the choices. */
  public static String advice(String name, List<String> candidates) {
    String key = NameMatcher.folded(printable(name));
    String nearest = null;
    int best = Math.min(key.length(), 2 + key.length() / 4);
    for (String candidate : candidates) {
      int distance = Suggestions.editDistance(key, NameMatcher.folded(printable(candidate)));
      if (distance < best) {
        best = distance;
        nearest = candidate;
      }
    }
    return nearest != null
        ? "did you mean " + quote(nearest) + "?"
        : "the choices are " + list(candidates);
  }

  public static String list(List<String> names) {
    List<String> shown = names.stream().limit(MAX_LISTED).map(UserText::quote).toList();
    return String.join(", ", shown) + (names.size() > MAX_LISTED ? ", ..." : "");
  }

  public static String quote(String text) {
    return "'" + printable(text) + "'";
  }

  /** Returns text as one word of a POSIX shell, in quotes only if it needs them. */
  public static String shellWord(String text) {
    return text.matches("[\\p{L}\\p{N}_./,=+-]+") ? text : shellQuote(text);
  }

  /** Returns text in the single quotes of a POSIX shell. */
  public static String shellQuote(String text) {
    return "'" + text.replace("'", "'\"'\"'") + "'";
  }

  public static String printable(String text) {
    return withoutControls(text.length() > MAX_SHOWN ? text.substring(0, MAX_SHOWN) + "..." : text);
  }

  public static String withoutControls(String text) {
    char[] chars = text.toCharArray();
    for (int i = 0; i < chars.length; i++) {
      chars[i] = Character.isISOControl(chars[i]) ? ' ' : chars[i];
    }
    return new String(chars);
  }
}
