package lagwise.validation.internal;

import static lagwise.solver.BadInputException.require;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.text.Suggestions;
import lagwise.io.InputFileException;
import lagwise.solver.BadInputException;

/** The {@code key: value} lines of a file, read so that every error names its line. */
public final class KeyValueFile {

  public record Line(Path file, int number, String key, String value) {

    public BadInputException error(String template, Object... arguments) {
      Message reason = Message.of(template, arguments);
      return new BadInputException(
          Message.of("{file}, line {line}: {}", file.toString(), number, reason));
    }

    /** Parses the value, and prefixes any error with the file and the line. */
    public <T> T read(Function<String, T> reader) {
      try {
        return reader.apply(value);
      } catch (BadInputException | InputFileException e) {
        throw error("{}", Message.from(e));
      }
    }
  }

  private final Path file;
  private final List<Line> lines = new ArrayList<>();

  /** Reads lines, but for blank ones and comments. The allowed keys are separated by commas. */
  public KeyValueFile(Path file, List<String> texts, String allowed) {
    this.file = file;
    List<String> keys = items(allowed);
    for (int i = 0; i < texts.size(); i++) {
      String text = texts.get(i).strip();
      if (text.isEmpty() || text.startsWith("#")) {
        continue;
      }
      int colon = text.indexOf(':');
      String key = text.substring(0, Math.max(0, colon)).strip().toLowerCase(Locale.ROOT);
      Line line = new Line(file, i + 1, key, text.substring(colon + 1).strip());
      if (colon < 0) {
        throw line.error("expected 'key: value', where the key is one of {}", allowed);
      }
      if (!keys.contains(key)) {
        throw line.error("unknown key '{key}'{}", key, Suggestions.hint(key, keys));
      }
      lines.add(line);
    }
  }

  public List<Line> all(String key) {
    return lines.stream().filter(line -> line.key.equals(key)).toList();
  }

  /** Returns the line with a key that may be given once. */
  public Optional<Line> optional(String key) {
    List<Line> found = all(key);
    if (found.size() > 1) {
      throw found.get(1).error("'{key}' is already given on line {}", key, found.get(0).number);
    }
    return found.stream().findFirst();
  }

  public <T> Optional<T> optional(String key, Function<String, T> reader) {
    return optional(key).map(line -> line.read(reader));
  }

  public Line required(String key) {
    return optional(key)
        .orElseThrow(() -> new BadInputException(file + ": '" + key + ":' is missing"));
  }

  /** Splits at the commas that are not inside brackets. */
  public static List<String> items(String text) {
    List<String> items = new ArrayList<>();
    int depth = 0;
    int start = 0;
    for (int i = 0; i < text.length(); i++) {
      char next = text.charAt(i);
      depth += next == '(' || next == '[' ? 1 : next == ')' || next == ']' ? -1 : 0;
      if (next == ',' && depth == 0) {
        items.add(text.substring(start, i).strip());
        start = i + 1;
      }
    }
    items.add(text.substring(start).strip());
    return items;
  }

  /** Splits a text in two at the first separator; the form says what was expected. */
  public static Map.Entry<String, String> pair(String text, String separator, String form) {
    int at = text.indexOf(separator);
    require(at >= 0, "expected {}, but found '{}'", form, text);
    return Map.entry(
        text.substring(0, at).strip(), text.substring(at + separator.length()).strip());
  }
}
