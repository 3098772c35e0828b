package lagwise.models.internal.xpp;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import lagwise.models.internal.syntax.Characters;
import lagwise.models.internal.syntax.Source;
import lagwise.models.internal.syntax.Token;

/** Splits a file into statements, up to its {@code done}, and joins continuation lines. */
final class LineReader {
  private static final Pattern COMMENT_OR_CONVOLUTION =
      Pattern.compile("(?i)#|\\bint *+(?:\\[[^]\\[#]*+] *+)?\\{[^{}#]*+#");

  static final int MAX_LINES = 100_000;

  private static final Pattern END = Pattern.compile("(?i)(d[^ =/'(\\[]*+)(?: ++(?!=).*)?");

  /** A first word that nothing marks as the name in a definition. */
  private static final Pattern FIRST_WORD =
      Pattern.compile("((?:[^ =/'(\\[]|\\[[^\\]]*+])++)(?: ++([^=].*))?");

  private static final Pattern KEYWORD = Pattern.compile("(?i)(?:au|ex|ma|s[eop]|ta|[bginopvw]).*");

  /** XPPAUT takes these for noise, an option file, an export or a network, to no effect. */
  private static final Pattern WITHOUT_EFFECT =
      Pattern.compile(
          "(?i)(?!w[ie]{0,2}\\b|w[ie]{2}n|on|opt)(?:[wo]|ex|sp)[^={ ]*+ ++[^={ ]++ [^={]++");

  private final Source file;
  private final String text;
  private final Warnings warnings;
  private int position;
  private int end;
  private int number;

  LineReader(Source file, Warnings warnings) {
    file.checkLength();
    this.file = file;
    this.text = file.text();
    this.warnings = warnings;
  }

  List<Line> lines() {
    List<Line> lines = new ArrayList<>();
    while (position < text.length()) {
      Line line = statement();
      if (endsFile(line)) {
        break;
      }
      line.failIf(lines.size() == MAX_LINES, "the file is longer than the limit of 100,000 lines");
      lines.add(isProse(line.text()) ? skipped(line) : line);
    }
    return lines;
  }

  private Line skipped(Line line) {
    line.warn("", "this is no statement, so XPPAUT skips the line, as does Lagwise");
    String comment = ("# " + line.text() + " " + line.comment()).strip();
    return new Line(file, warnings, line.range(), "", comment);
  }

  private boolean endsFile(Line line) {
    Matcher done = END.matcher(line.text());
    if (!done.matches()) {
      return false;
    }
    String word = done.group(1);
    if (!"done".startsWith(DeclaredNames.key(word))) {
      line.warn(
          word,
          "XPPAUT takes {} for 'done' and ignores the rest of the file, as does Lagwise",
          Line.quote(word));
    }
    return true;
  }

  private Line statement() {
    int start = position;
    int first = number + 1;
    String part = physicalLine();
    boolean isComment = opensComment(part.strip());
    boolean swallows = false;
    StringBuilder joined = new StringBuilder();
    // XPPAUT continues at a backslash anywhere, even in a comment, unless that opens the file.
    while (part.contains("\\") && !(isComment && first == 1)) {
      joined.append(part, 0, part.indexOf('\\'));
      part = physicalLine();
      swallows |= !part.isBlank() && !part.strip().startsWith("#");
    }
    String whole = joined.append(part).toString().strip();
    Line line = split(new Token(Token.Kind.NAME, "", start, end, first), whole, isComment);
    if (swallows && (isComment || !line.comment().isEmpty())) {
      line.warn("\\", "as in XPPAUT, this backslash makes the next line part of the comment");
    }
    return line;
  }

  private static boolean opensComment(String text) {
    return text.startsWith("#")
        || text.startsWith("\"")
        || (text.startsWith("%") && !ArrayExpander.RANGE.matcher(text).find());
  }

  private Line split(Token range, String whole, boolean isComment) {
    int mark = isComment ? 0 : commentMark(whole);
    if (mark < 0) {
      return new Line(file, warnings, range, whole, "");
    }
    String comment = "#" + whole.substring(mark + 1);
    Line line = new Line(file, warnings, range, whole.substring(0, mark).strip(), comment);
    if (whole.startsWith("#include")) {
      throw line.error("'#include' is not supported; paste the other file's lines here");
    }
    return line;
  }

  /** The '#' of a convolution, as in int{exp(-t)#u}, opens no comment. */
  private static int commentMark(String text) {
    Matcher mark = COMMENT_OR_CONVOLUTION.matcher(text);
    while (mark.find()) {
      if (mark.group().equals("#")) {
        return mark.start();
      }
    }
    return -1;
  }

  /** Returns the next line, with typographic characters and blanks in their ASCII form. */
  private String physicalLine() {
    StringBuilder plain = new StringBuilder();
    boolean inComment = false;
    for (; position < text.length() && !Characters.endsLine(text.charAt(position)); position++) {
      char next = text.charAt(position);
      inComment |= next == '#';
      plain.append(
          Characters.isBlank(next) ? ' ' : inComment ? next : (char) Characters.plain(next));
    }
    end = position;
    position = Math.min(text.length(), position + (text.startsWith("\r\n", position) ? 2 : 1));
    number++;
    return plain.toString();
  }

  /** Recognises free text, which XPPAUT skips because it starts with no known keyword. */
  private static boolean isProse(String text) {
    Matcher opening = FIRST_WORD.matcher(text);
    if (text.startsWith("@") || text.startsWith("%") || !opening.matches()) {
      return false;
    }
    return opening.group(2) == null
        || !KEYWORD.matcher(opening.group(1)).matches()
        || WITHOUT_EFFECT.matcher(text).matches();
  }
}
