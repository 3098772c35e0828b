package lagwise.models.internal.xpp.text;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;

/** What the file's author probably did not mean. The members of an array share one warning. */
public final class Warnings {
  private static final int MOST = 50;

  private record Topic(int start, String word) {}

  private final Set<Topic> topics = new HashSet<>();
  private final List<Diagnostic> diagnostics = new ArrayList<>();

  public void add(Line line, String word, String message) {
    add(line, word, Message.text(message));
  }

  /** Adds a warning that points at a word of a statement, unless that word has one already. */
  public void add(Line line, String word, Message message) {
    if (diagnostics.size() <= MOST && topics.add(new Topic(line.place().start(), word))) {
      diagnostics.add(
          diagnostics.size() < MOST
              ? new Diagnostic(Code.XPPAUT_READING, line.report(word, message))
              : line.file().moreWarnings());
    }
  }

  public List<Diagnostic> all() {
    return diagnostics;
  }
}
