package lagwise.files;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import lagwise.io.TableReader;

/**
 * The observed values of a series, as in {@code change(Confirmed - Recovered) where State=Goa}.
 *
 * @param terms the columns that are added or subtracted
 * @param isChange whether first differences are taken
 */
record DataColumn(List<Term> terms, boolean isChange, List<RowFilter> filters) {
  record Term(int column, int sign) {}

  private static final Pattern CHANGE = Pattern.compile("change\\s*\\((.*)\\)");

  static DataColumn parse(TableReader table, String text, List<String> conditions) {
    String[] parts =
        table.findColumn(text).isPresent() ? new String[] {text} : text.split("\\swhere\\s");
    List<RowFilter> filters =
        Stream.concat(conditions.stream(), Arrays.stream(parts).skip(1))
            .map(condition -> new RowFilter(table, condition))
            .toList();
    Matcher change = CHANGE.matcher(parts[0].strip());
    boolean isChange = table.findColumn(parts[0]).isEmpty() && change.matches();
    return new DataColumn(terms(table, isChange ? change.group(1) : parts[0]), isChange, filters);
  }

  /** Tests the current row. Every filter sees it, since each collects values for its messages. */
  boolean keepsRow() {
    boolean keeps = true;
    for (RowFilter filter : filters) {
      keeps &= filter.keepsRow();
    }
    return keeps;
  }

  double value(TableReader table) {
    return terms.stream().mapToDouble(term -> term.sign * table.numberOrNaN(term.column)).sum();
  }

  /** Parses a sum. A column's name may contain + or -, so the longest match is taken. */
  private static List<Term> terms(TableReader table, String sum) {
    List<String> pieces = List.of(sum.strip().split("(?=[-+−])", -1));
    List<Term> terms = new ArrayList<>();
    for (int first = 0, end; first < pieces.size(); first = end) {
      end = pieces.size();
      while (end > first + 1 && table.findColumn(name(pieces, first, end)).isEmpty()) {
        end--;
      }
      int sign = first == 0 || pieces.get(first).startsWith("+") ? 1 : -1;
      terms.add(new Term(table.column(name(pieces, first, end)), sign));
    }
    return terms;
  }

  private static String name(List<String> pieces, int first, int end) {
    return String.join("", pieces.subList(first, end)).substring(first == 0 ? 0 : 1).strip();
  }
}
