package lagwise.io;

import java.nio.file.Path;
import java.util.List;
import lagwise.diagnostics.Diagnostic;
import lagwise.io.internal.text.TextLines;
import lagwise.io.internal.text.TextSource;

/**
 * The decoded text of a small file, such as a model.
 *
 * @param text the text, without a byte-order mark, every line ending in LF
 * @param warnings what the user should be told: that a code page had to be assumed
 */
public record TextFile(String text, List<String> warnings) {
  private static final int MAX_CHARACTERS = 4_000_000;

  /** XML takes some twenty times as many characters to say the same. */
  private static final int MAX_XML_CHARACTERS = 50_000_000;

  /** Copies the warnings. */
  public TextFile {
    warnings = Diagnostic.texts(Diagnostic.behind(warnings));
  }

  /** Returns the warnings with their codes and values. */
  public List<Diagnostic> diagnostics() {
    return Diagnostic.behind(warnings);
  }

  /** Reads a file in UTF-8, UTF-16, UTF-32 or, failing those, Windows-1252. */
  public static TextFile read(Path file) {
    return read(file, TableOptions.DETECT);
  }

  /**
   * Reads a file in the encoding of the options, unless they have none or the file has a byte-order
   * mark.
   *
   * @throws InputFileException if the file is missing, too long or not text
   */
  public static TextFile read(Path file, TableOptions options) {
    try (TextSource source = options.open(file, 2L * MAX_XML_CHARACTERS)) {
      TextLines lines = source.lines();
      StringBuilder text = new StringBuilder();
      for (String line = lines.next(); line != null; line = lines.next()) {
        int limit =
            text.append(line).append('\n').charAt(0) == '<' ? MAX_XML_CHARACTERS : MAX_CHARACTERS;
        if (text.length() > limit) {
          String reason = "the file is longer than the limit of {} characters";
          throw source.errors().at(0, reason, limit);
        }
      }
      return new TextFile(text.toString(), Diagnostic.texts(source.diagnostics()));
    }
  }
}
