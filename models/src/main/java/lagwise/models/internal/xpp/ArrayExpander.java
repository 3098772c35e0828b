package lagwise.models.internal.xpp;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.OptionalLong;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import lagwise.models.internal.syntax.Limits;

/** Expands {@code x[1..4]} and {@code %[1..4]} blocks by textual substitution, as XPPAUT does. */
final class ArrayExpander {
  static final Pattern RANGE = Pattern.compile("\\[ *+(-?\\d{1,9}) *+\\.{2,3} *+(-?\\d{1,9}) *+]");
  private static final Pattern INDEX =
      Pattern.compile("\\[(?: *+(-?\\d{1,9})|[jJ] *+(?:([-+*]) *+(\\d{1,9}))?) *+]");

  /** A singular integral, {@code int[a]}. Its brackets hold no index, so they become colons. */
  private static final Pattern SINGULAR = Pattern.compile("(?i)\\bint *+\\[([^]\\[]*+)] *+\\{");

  /** A statement without brackets. It is {@code ranged} if it had a range of its own. */
  record Member(Line line, boolean ranged) {}

  private final List<Member> members = new ArrayList<>();

  private long characters;

  static List<Member> expand(List<Line> lines) {
    ArrayExpander expander = new ArrayExpander();
    for (Iterator<Line> rest = lines.iterator(); rest.hasNext(); ) {
      expander.statement(rest.next(), rest);
    }
    return expander.members;
  }

  private void statement(Line line, Iterator<Line> rest) {
    Matcher range = RANGE.matcher(line.text());
    boolean opensBlock = line.text().startsWith("%");
    if (!range.find()) {
      warnOfIgnoredInitialValue(line, "a single index in brackets");
      add(line, OptionalLong.empty(), false);
      return;
    }
    long first = Long.parseLong(range.group(1));
    long last = Long.parseLong(range.group(2));
    if (last < first) {
      warnOfIgnoredInitialValue(line, "a falling range");
    }
    List<Line> body =
        opensBlock ? block(line, rest) : List.of(line.with(range.replaceFirst("[j]")));
    for (long i = 0; i <= Math.abs(last - first) && !body.isEmpty(); i++) {
      for (Line each : body) {
        add(each, OptionalLong.of(first < last ? first + i : first - i), !opensBlock);
      }
    }
  }

  private void warnOfIgnoredInitialValue(Line line, String cause) {
    if (line.text().contains("](0)")) {
      line.warn("[", "XPPAUT ignores an initial value with {}; Lagwise uses it", cause);
    }
  }

  private static List<Line> block(Line opening, Iterator<Line> rest) {
    List<Line> body = new ArrayList<>();
    while (rest.hasNext()) {
      Line line = rest.next();
      if (line.original().strip().startsWith("%")) {
        return body;
      }
      body.add(line);
    }
    throw opening.error("this block is never closed by a line with '%'");
  }

  private void add(Line line, OptionalLong j, boolean ranged) {
    if (line.text().contains("[J")) {
      line.warn("[J", "XPPAUT takes an index with a capital J for 0; Lagwise takes it for j");
    }
    String indexed = SINGULAR.matcher(line.text()).replaceAll("int{:$1:");
    String text = INDEX.matcher(indexed).replaceAll(index -> Long.toString(value(line, index, j)));
    line.failIf(
        text.contains("["),
        "[",
        "an index is [j], [j+1], [j-1], [j*2] or a whole number, after one range such as [1..4]");
    characters += text.length() + line.comment().length() + 1;
    if (characters > Limits.CHARACTERS || members.size() == LineReader.MAX_LINES) {
      throw line.error(
          "with its arrays written out, the text is longer than the limit of 100,000 lines or 1,000,000 characters");
    }
    members.add(new Member(line.with(text), ranged));
  }

  private static long value(Line line, MatchResult index, OptionalLong j) {
    if (index.group(1) != null) {
      return Long.parseLong(index.group(1));
    }
    long at = j.orElseThrow(() -> line.error("[", "[j] needs a range, as in x[1..4]' = -x[j]"));
    if (index.group(2) == null) {
      return at;
    }
    long operand = Long.parseLong(index.group(3));
    return switch (index.group(2)) {
      case "+" -> at + operand;
      case "-" -> at - operand;
      default -> at * operand;
    };
  }
}
