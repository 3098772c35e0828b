package lagwise.files;

import static lagwise.solver.BadInputException.require;

import java.text.Normalizer;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.text.Suggestions;
import lagwise.io.TableReader;

/** A condition {@code COLUMN=VALUE}. It remembers what it saw, to explain why no row was kept. */
final class RowFilter {
  private static final int MAX_SEEN = 1000;
  private static final int MAX_LISTED = 12;
  private static final Pattern PUNCTUATION = Pattern.compile("\\P{javaLetterOrDigit}");

  private final TableReader table;
  private final int column;
  private final String value;
  private final double number;
  private final Set<String> seen = new LinkedHashSet<>();
  private final String letters;
  private boolean matched;

  /** The first line whose cell differs from the value only in punctuation or spaces, or 0. */
  private long nearMatchLine;

  RowFilter(TableReader table, String condition) {
    String[] sides = condition.split("==?", 2);
    require(sides.length == 2 && !sides[0].isBlank(), "expected COLUMN=VALUE, not '{}'", condition);
    this.table = table;
    column = table.column(sides[0].strip());
    value = normalise(sides[1].strip());
    letters = letters(value);
    number = plainNumber(value);
  }

  boolean keepsRow() {
    String cell = normalise(table.text(column));
    boolean keeps =
        cell.equalsIgnoreCase(value)
            || (value.isEmpty() && table.isMissing(column))
            || (!Double.isNaN(number) && plainNumber(cell) == number);
    matched |= keeps;
    if (!keeps && nearMatchLine == 0 && Double.isNaN(number) && letters.equals(letters(cell))) {
      nearMatchLine = table.line();
    }
    if (!matched && seen.size() < MAX_SEEN) {
      seen.add(cell);
    }
    return keeps;
  }

  /** Returns a warning if a row was left out only because of punctuation or spaces in its cell. */
  Optional<Diagnostic> nearMatch(String file) {
    String template = "{file}: line {line} was left out, although its {column} is nearly '{value}'";
    String name = table.columns().get(column);
    return nearMatchLine == 0
        ? Optional.empty()
        : Optional.of(Code.NEAR_MATCH.of(template, file, nearMatchLine, name, value));
  }

  /** Returns the error to report if no row has matched. */
  Optional<String> whyNoMatch() {
    if (matched || seen.isEmpty()) {
      return Optional.empty();
    }
    String hint = Suggestions.hint(value, List.copyOf(seen));
    String choices =
        seen.stream().limit(MAX_LISTED).collect(Collectors.joining("', '", "; it has '", "'"))
            + (seen.size() > MAX_LISTED ? " and more" : "");
    return Optional.of(
        "no row has '%s' in the column '%s'%s"
            .formatted(value, table.columns().get(column), hint.isEmpty() ? choices : hint));
  }

  private static String normalise(String text) {
    return Normalizer.normalize(text, Normalizer.Form.NFKC);
  }

  private static String letters(String text) {
    return PUNCTUATION.matcher(text.toLowerCase(Locale.ROOT)).replaceAll("");
  }

  /** Parses a simple decimal, or returns NaN, so that {@code set=1} also matches 1.0 and 1,0. */
  private static double plainNumber(String text) {
    return text.matches("-?\\d{1,15}([.,]0{1,2})?|-?\\d{1,15}\\.\\d+")
        ? Double.parseDouble(text.replace(',', '.'))
        : Double.NaN;
  }
}
