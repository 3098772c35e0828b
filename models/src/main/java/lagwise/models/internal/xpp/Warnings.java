package lagwise.models.internal.xpp;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;

/** The warnings about an XPPAUT file. The elements of an array share one warning. */
final class Warnings {
  private static final int MAX_WARNINGS = 50;

  private record Topic(int start, String word) {}

  private final Set<Topic> topics = new HashSet<>();
  private final List<Diagnostic> diagnostics = new ArrayList<>();

  void add(Line line, String word, String template, Object... arguments) {
    if (diagnostics.size() <= MAX_WARNINGS && topics.add(new Topic(line.range().start(), word))) {
      Message message = line.report(word, Message.of(template, arguments));
      diagnostics.add(
          diagnostics.size() < MAX_WARNINGS
              ? new Diagnostic(Code.XPPAUT_READING, message)
              : line.file().moreWarnings());
    }
  }

  List<Diagnostic> all() {
    return diagnostics;
  }
}
