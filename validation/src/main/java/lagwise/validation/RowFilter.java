package lagwise.validation;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import lagwise.io.TableReader;
import lagwise.models.internal.Suggestions;
import lagwise.solver.BadInputException;

/** A condition {@code COLUMN=VALUE}. It remembers what it saw, to explain why no row was kept. */
final class RowFilter {
  private static final int MOST_SEEN = 1000;
  private static final int MOST_LISTED = 12;

  private final TableReader table;
  private final int column;
  private final String value;
  private final double number;
  private final Set<String> seen = new LinkedHashSet<>();
  private boolean matched;

  RowFilter(TableReader table, String condition) {
    String[] sides = condition.split("==?", 2);
    if (sides.length < 2 || sides[0].isBlank()) {
      throw new BadInputException("expected COLUMN=VALUE, not '" + condition + "'");
    }
    this.table = table;
    column = table.column(sides[0].strip());
    value = sides[1].strip();
    number = plainNumber(value);
  }

  boolean keepsRow() {
    String cell = table.text(column);
    boolean keeps =
        cell.equalsIgnoreCase(value)
            || (value.isEmpty() && table.isMissing(column))
            || (!Double.isNaN(number) && plainNumber(cell) == number);
    matched |= keeps;
    if (!matched && seen.size() < MOST_SEEN) {
      seen.add(cell);
    }
    return keeps;
  }

  Optional<String> complaint() {
    if (matched || seen.isEmpty()) {
      return Optional.empty();
    }
    String hint = Suggestions.hint(value, List.copyOf(seen));
    String choices =
        seen.stream().limit(MOST_LISTED).collect(Collectors.joining("', '", "; it has '", "'"))
            + (seen.size() > MOST_LISTED ? " and more" : "");
    return Optional.of(
        "no row has '%s' in the column '%s'%s"
            .formatted(value, table.columns().get(column), hint.isEmpty() ? choices : hint));
  }

  /** So that {@code set=1} also finds a spreadsheet's 1.0, or 1,0. */
  private static double plainNumber(String text) {
    return text.matches("-?\\d{1,15}([.,]0{1,2})?|-?\\d{1,15}\\.\\d+")
        ? Double.parseDouble(text.replace(',', '.'))
        : Double.NaN;
  }
}
