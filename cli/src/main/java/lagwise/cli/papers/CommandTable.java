package lagwise.cli.papers;

import static lagwise.solver.BadInputException.require;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import lagwise.io.TableOptions;
import lagwise.io.TableReader;
import lagwise.solver.BadInputException;

/** The table that a command wrote, from which a study takes its numbers. */
record CommandTable(List<String> header, List<List<String>> rows) {
  private static final Pattern QUERY =
      Pattern.compile("(?:(\\w+)\\((\\w*)\\)|(\\w+))(?: where (.+))?");
  private static final Pattern CONDITION = Pattern.compile("(\\w+) *([=<>]) *(.+)");
  private static final Pattern NUMBER = Pattern.compile("-?\\d+(\\.\\d+)?(e[-+]?\\d+)?");

  static CommandTable read(Path file) {
    try (TableReader reader = TableReader.open(file, TableOptions.DETECT.withDelimiter(','))) {
      List<List<String>> rows = new ArrayList<>();
      while (reader.next()) {
        rows.add(IntStream.range(0, reader.columns().size()).mapToObj(reader::text).toList());
      }
      return new CommandTable(reader.columns(), rows);
    }
  }

  static boolean isNumber(String cell) {
    return NUMBER.matcher(cell).matches();
  }

  /** Returns the number that a text such as {@code max(I) where tau=4 and t>10} describes. */
  double query(String text) {
    Matcher parts = QUERY.matcher(text);
    require(parts.matches(), "expected COLUMN or SUMMARY(COLUMN), but found '" + text + "'");
    Stream<List<String>> chosen = rows.stream();
    for (String condition :
        parts.group(4) == null ? new String[0] : parts.group(4).split(" and ")) {
      chosen = chosen.filter(condition(condition));
    }
    String summary = parts.group(1) == null ? "first" : parts.group(1);
    if (summary.equals("count")) {
      return (double) chosen.count();
    }
    int column = column(parts.group(1) == null ? parts.group(3) : parts.group(2));
    return summarise(summary, chosen.mapToDouble(row -> number(row.get(column))).toArray());
  }

  private static double summarise(String summary, double[] values) {
    int last = values.length - 1;
    return switch (summary) {
      case "first" -> at(values, 0);
      case "second" -> at(values, 1);
      case "third" -> at(values, 2);
      case "last" -> at(values, last);
      case "min" -> Arrays.stream(values).reduce(at(values, 0), Math::min);
      case "max" -> Arrays.stream(values).reduce(at(values, 0), Math::max);
      case "rms" -> Math.sqrt(Arrays.stream(values).map(x -> x * x).sum() / values.length);
      case "rises" -> monotone(values, 1);
      case "falls" -> monotone(values, -1);
      default -> throw new BadInputException("unknown summary '" + summary + "'");
    };
  }

  /** Returns 1 if the values rise (sign 1) or fall (sign -1) strictly, else 0. Needs two values. */
  private static double monotone(double[] values, int sign) {
    IntStream later = IntStream.range(1, Math.max(2, values.length));
    return later.allMatch(i -> sign * (at(values, i) - values[i - 1]) > 0) ? 1 : 0;
  }

  private static double at(double[] values, int index) {
    require(index >= 0 && index < values.length, "too few rows match: " + values.length);
    return values[index];
  }

  private Predicate<List<String>> condition(String text) {
    Matcher parts = CONDITION.matcher(text);
    require(parts.matches(), "expected COLUMN=VALUE, < or >, but found '" + text + "'");
    int column = column(parts.group(1));
    String wanted = parts.group(3);
    return switch (parts.group(2)) {
      case "<" -> row -> number(row.get(column)) < number(wanted);
      case ">" -> row -> number(row.get(column)) > number(wanted);
      default ->
          isNumber(wanted)
              ? row -> number(row.get(column)) == number(wanted)
              : row -> row.get(column).equals(wanted);
    };
  }

  private int column(String name) {
    require(header.contains(name), "there is no column '" + name + "' among " + header);
    return header.indexOf(name);
  }

  private static double number(String cell) {
    require(isNumber(cell), "expected a number, but found '" + cell + "'");
    return Double.parseDouble(cell);
  }
}
