package lagwise.diagnostics;

import java.util.AbstractList;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/**
 * A warning, note or error. Programs should test its code, which is stable, and not its words.
 *
 * <pre>{@code
 * for (Diagnostic diagnostic : solution.diagnostics()) {
 *   if (diagnostic.code() == Code.NEGATIVE_STATE) {
 *     System.err.println(diagnostic.values().get("state") + ": " + diagnostic.text());
 *   }
 * }
 * }</pre>
 */
public record Diagnostic(Code code, Message message) {
  /** The texts of some diagnostics, which it keeps. */
  private static final class Texts extends AbstractList<String> {
    private final List<Diagnostic> diagnostics;

    Texts(Collection<Diagnostic> diagnostics) {
      this.diagnostics = List.copyOf(diagnostics);
    }

    @Override
    public String get(int index) {
      return diagnostics.get(index).text();
    }

    @Override
    public int size() {
      return diagnostics.size();
    }
  }

  /** Returns the code's severity. */
  public Severity severity() {
    return code.severity();
  }

  /** Returns the numbers and names in the message, by what they stand for. */
  public Map<String, Object> values() {
    return message.values();
  }

  /** Returns the settings that the message advises. */
  public List<Remedy> remedies() {
    return message.remedies();
  }

  /** Returns the message as a Java programmer reads it. */
  public String text() {
    return message.render(Syntax.JAVA);
  }

  /** Returns an immutable view of the diagnostics' texts, as every {@code warnings()} is. */
  public static List<String> texts(Collection<Diagnostic> diagnostics) {
    return new Texts(diagnostics);
  }

  /**
   * Returns the diagnostics behind a view that {@link #texts} made. The texts of any other list get
   * the code {@link Code#OTHER}.
   */
  public static List<Diagnostic> behind(List<String> texts) {
    return texts instanceof Texts view
        ? view.diagnostics
        : texts.stream().map(text -> new Diagnostic(Code.OTHER, Message.text(text))).toList();
  }
}
