package lagwise.models.internal.xpp;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import lagwise.models.internal.syntax.Limits;
import lagwise.models.internal.syntax.Source;
import lagwise.models.internal.syntax.SourceMap;
import lagwise.models.internal.syntax.Token;

/** The text being written, and for each of its lines the statement that it came from. */
final class Translation {
  private final Source file;
  private final StringBuilder text = new StringBuilder();
  private final List<Token> ranges = new ArrayList<>();
  private final Set<Token> commented = new HashSet<>();
  private boolean afterGap = true;

  Translation(Source file) {
    this.file = file;
  }

  /** Adds a line, with the statement's comment if that has not been written yet. */
  void statement(Line from, String statement) {
    String comment = commented.add(from.range()) ? from.comment() : "";
    String line = (statement + "  " + comment).strip();
    if (line.isEmpty() && afterGap) {
      return;
    }
    afterGap = line.isEmpty();
    ranges.add(from.range());
    text.append(line).append('\n');
    if (text.length() > Limits.CHARACTERS) {
      throw from.error("translated, the text is longer than the limit of 1,000,000 characters");
    }
  }

  Source source() {
    return new Source(
        file.name(), text.toString(), Optional.of(new SourceMap(file, List.copyOf(ranges))));
  }
}
