package lagwise.cli.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.ZoneOffset.UTC;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import lagwise.cli.values.Dates;
import lagwise.solver.BadInputException;

/**
 * Reads back the CSV that a command wrote, so that every result has the command line's bits. It
 * guesses nothing about the format, unlike the reader of users' tables.
 */
final class ResultCsv {
  /** CSV does not say which columns count things, and whole values do not prove it. */
  private static final Set<String> COUNTS =
      Set.of("member", "members", "samples", "branch", "multiplicity", "rank");

  private static final Pattern DATE = Pattern.compile("\\d{4}-\\d\\d-\\d\\d(T[\\d:.]+)?");
  private static final Pattern GUARDED_FORMULA = Pattern.compile("'(?:\\s*[=+@-]|[\\x00-\\x1f])");
  private static final Set<String> NOT_FINITE = Set.of("NaN", "Infinity", "-Infinity");

  /** A longer run of digits is a label, since numbers from 1e16 on are written with an exponent. */
  private static final int MAX_WHOLE_DIGITS = 16;

  private final byte[] bytes;
  private final int width;

  /** The place of the comma or line end after each cell. */
  private final int[] ends;

  private final int rows;

  private ResultCsv(byte[] bytes) {
    this.bytes = bytes;
    int[] found = new int[64];
    int cells = 0;
    int headerCells = 0;
    boolean inQuotes = false;
    for (int i = 0; i < bytes.length; i++) {
      inQuotes ^= bytes[i] == '"';
      if (!inQuotes && (bytes[i] == ',' || bytes[i] == '\n')) {
        found = cells < found.length ? found : Arrays.copyOf(found, 2 * cells);
        found[cells++] = i;
        headerCells = headerCells == 0 && bytes[i] == '\n' ? cells : headerCells;
      }
    }
    ends = found;
    width = headerCells;
    rows = width == 0 ? 0 : cells / width - 1;
  }

  static Table read(byte[] bytes) {
    ResultCsv csv = new ResultCsv(bytes);
    List<Table.Column> columns = new ArrayList<>();
    List<double[]> values = new ArrayList<>();
    for (int column = 0; column < csv.width; column++) {
      double[] block = new double[csv.rows];
      columns.add(csv.read(column, block));
      values.add(block);
    }
    return new Table(csv.rows, columns, values);
  }

  private Table.Column read(int column, double[] block) {
    String name = text(column);
    if (readNumbers(column, block)) {
      boolean counts =
          COUNTS.contains(name) && Arrays.stream(block).allMatch(value -> value % 1 == 0);
      return new Table.Column(name, counts ? "integer" : "number", List.of());
    }
    Map<String, Integer> indices = new LinkedHashMap<>();
    for (int row = 0; row < rows; row++) {
      String text = text((row + 1) * width + column);
      indices.putIfAbsent(text, indices.size());
      block[row] = indices.getOrDefault(text, 0);
    }
    List<String> levels = List.copyOf(indices.keySet());
    double[] seconds = levels.stream().mapToDouble(ResultCsv::seconds).toArray();
    boolean isDated = Arrays.stream(seconds).noneMatch(Double::isInfinite);
    for (int row = 0; row < rows; row++) {
      int level = (int) block[row];
      block[row] = isDated ? seconds[level] : levels.get(level).isEmpty() ? Double.NaN : level;
    }
    return new Table.Column(name, isDated ? "date" : "text", isDated ? List.of() : levels);
  }

  private boolean readNumbers(int column, double[] block) {
    try {
      for (int row = 0; row < rows; row++) {
        int cell = (row + 1) * width + column;
        int start = ends[cell - 1] + 1;
        int length = ends[cell] - start;
        if (length == 0 || (bytes[start] == '"' && length == 2)) {
          block[row] = Double.NaN;
        } else if (isLabel(start, length) && !NOT_FINITE.contains(text(cell))) {
          return false;
        } else {
          block[row] = JavaDoubleParser.parseDouble(bytes, start, length);
        }
      }
      return true;
    } catch (NumberFormatException text) {
      return false;
    }
  }

  /** Recognises text that Java would read as a number, such as 007 or 2d. */
  private boolean isLabel(int start, int length) {
    int digits = 0;
    while (digits < length && isDigit(start + digits)) {
      digits++;
    }
    return !isDigit(start + length - 1)
        || digits > MAX_WHOLE_DIGITS
        || (digits > 1 && bytes[start] == '0');
  }

  private boolean isDigit(int place) {
    return bytes[place] >= '0' && bytes[place] <= '9';
  }

  private String text(int cell) {
    int start = cell == 0 ? 0 : ends[cell - 1] + 1;
    String text = new String(bytes, start, ends[cell] - start, UTF_8);
    if (text.startsWith("\"")) {
      text = text.substring(1, text.length() - 1).replace("\"\"", "\"");
    }
    return text.startsWith("'") && GUARDED_FORMULA.matcher(text).lookingAt()
        ? text.substring(1)
        : text;
  }

  /** Returns NaN for an empty cell, and infinity for one that is not a date. */
  private static double seconds(String text) {
    if (!DATE.matcher(text).matches()) {
      return text.isEmpty() ? Double.NaN : Double.POSITIVE_INFINITY;
    }
    try {
      LocalDateTime date = Dates.parse(text);
      return (double) date.toInstant(UTC).toEpochMilli() / 1000;
    } catch (BadInputException noSuchDay) {
      return Double.POSITIVE_INFINITY;
    }
  }
}
