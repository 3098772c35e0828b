package lagwise.models.internal.xpp;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Recognises the lines of free text that XPPAUT skips because they start with no known keyword. */
final class Prose {
  /** A first word that nothing marks as the name in a definition. */
  private static final Pattern OPENING =
      Pattern.compile("((?:[^ =/'(\\[]|\\[[^\\]]*+])++)(?: ++([^=].*))?");

  private static final Pattern KEYWORD = Pattern.compile("(?i)(?:au|ex|ma|s[eop]|ta|[bginopvw]).*");

  /** XPPAUT takes these for noise, an option file, an export or a network, to no effect. */
  private static final Pattern WITHOUT_EFFECT =
      Pattern.compile(
          "(?i)(?!w[ie]{0,2}\\b|w[ie]{2}n|on|opt)(?:[wo]|ex|sp)[^={ ]*+ ++[^={ ]++ [^={]++");

  private Prose() {}

  static boolean isProse(String text) {
    Matcher opening = OPENING.matcher(text);
    if (text.startsWith("@") || text.startsWith("%") || !opening.matches()) {
      return false;
    }
    return opening.group(2) == null
        || !KEYWORD.matcher(opening.group(1)).matches()
        || WITHOUT_EFFECT.matcher(text).matches();
  }
}
