package lagwise.cli.plots;

import lagwise.models.Model;
import lagwise.models.ModelNames;

/** Labels of axes and curves, from the comments in a model. */
public final class Labels {
  private static final int MAX_COMMENT_LENGTH = 48;

  private Labels() {}

  /** Returns {@code infectious (I)} for {@code I}. An expression or other text is unchanged. */
  public static String of(Model model, String name) {
    if (!name.matches("[\\p{L}\\p{M}\\p{N}_]+(\\[[^\\[\\]]*])?")) {
      return name;
    }
    // What follows a semicolon or a colon is a remark.
    String comment = model.description(name).split("[;:]", -1)[0].strip();
    String bare = ModelNames.withoutSubscripts(name);
    if (comment.isEmpty() || comment.length() > MAX_COMMENT_LENGTH || comment.equals(bare)) {
      return name;
    }
    if (comment.contains("(" + bare + ")")) {
      return comment.replace("(" + bare + ")", "(" + name + ")");
    }
    boolean isNamed = comment.contains("(" + name + ")") || comment.contains("[" + name + "]");
    return name.equals("t") || isNamed ? comment : comment + " (" + name + ")";
  }
}
