package lagwise.validation.internal;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import lagwise.diagnostics.text.Suggestions;
import lagwise.io.InputFileException;
import lagwise.solver.BadInputException;

/** The {@code key: value} lines of a file, read so that every fault names its line. */
public final class Entries {
  /** One line. */
  public record Entry(Path file, int line, String key, String value) {
    /** Returns a refusal that names this line. */
    public BadInputException error(String reason) {
      return new BadInputException(file + ", line " + line + ": " + reason);
    }

    /** Reads the value, and puts the line's place on any refusal. */
    public <T> T read(Function<String, T> reader) {
      try {
        return reader.apply(value);
      } catch (BadInputException | InputFileException e) {
        throw error(String.valueOf(e.getMessage()));
      }
    }
  }

  private final Path file;
  private final List<Entry> entries = new ArrayList<>();

  /** Reads lines, of which blank ones and those that begin with {@code #} are passed over. */
  public Entries(Path file, List<String> lines, List<String> keys) {
    this.file = file;
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i).strip();
      if (line.isEmpty() || line.startsWith("#")) {
        continue;
      }
      int colon = line.indexOf(':');
      String key = line.substring(0, Math.max(0, colon)).strip().toLowerCase(Locale.ROOT);
      Entry entry = new Entry(file, i + 1, key, line.substring(colon + 1).strip());
      if (colon < 0) {
        throw entry.error(
            "expected 'key: value', where the key is one of " + String.join(", ", keys));
      }
      if (!keys.contains(key)) {
        throw entry.error("unknown key '" + key + "'" + Suggestions.hint(key, keys));
      }
      entries.add(entry);
    }
  }

  /** Returns every line, in order. */
  public List<Entry> all() {
    return List.copyOf(entries);
  }

  /** Returns the lines with a key, in order. */
  public List<Entry> all(String key) {
    return entries.stream().filter(entry -> entry.key.equals(key)).toList();
  }

  /** Returns the line with a key that may be given once. */
  public Optional<Entry> optional(String key) {
    List<Entry> found = all(key);
    if (found.size() > 1) {
      throw found.get(1).error("'" + key + "' is already given on line " + found.get(0).line);
    }
    return found.stream().findFirst();
  }

  /** Returns the line with a key that must be given once. */
  public Entry required(String key) {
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
    if (at < 0) {
      throw new BadInputException("expected " + form + ", but found '" + text + "'");
    }
    return Map.entry(
        text.substring(0, at).strip(), text.substring(at + separator.length()).strip());
  }
}
