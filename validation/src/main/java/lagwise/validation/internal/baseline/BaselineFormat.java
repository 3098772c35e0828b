package lagwise.validation.internal.baseline;

import static java.nio.charset.StandardCharsets.UTF_8;
import static lagwise.solver.BadInputException.require;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lagwise.io.Numbers;
import lagwise.io.Output;
import lagwise.io.TableOptions;
import lagwise.io.TableReader;
import lagwise.io.TableWriter;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.validation.internal.KeyValueFile;
import lagwise.validation.internal.SettingsText;

/**
 * A baseline on disk: {@code # key: value} lines, then the table that {@code ensemble --each}
 * prints. Version 2 adds measures: a line for each, and columns before the status that are filled
 * in a member's last row. Without measures version 1 is written, which every release must read.
 */
public final class BaselineFormat {

  static final String MEASURE_SEPARATOR = " = ";

  private static final List<String> VERSIONS = List.of("1", "2");
  private static final String VERSION_KEY = "lagwise baseline";
  private static final String KEYS =
      VERSION_KEY + ", model, origin, set, method, span, members, times, inputs, measure";

  /** Room for a line for each element of large arrays that were set. */
  private static final int MAX_HEADER_BYTES = 1 << 24;

  private BaselineFormat() {}

  public static void write(Recording baseline, Output output) {
    Recording.Request request = baseline.request();
    Times times = request.times();
    byte[] header = header(baseline).getBytes(UTF_8);
    require(
        header.length < MAX_HEADER_BYTES,
        "a baseline has 16 MB for the values that were set; give them in the model instead");
    output.write(header);
    List<String> names = new ArrayList<>(List.of("member"));
    names.addAll(request.inputs());
    names.add("t");
    names.addAll(request.columns());
    names.addAll(request.measures().keySet());
    names.add("status");
    TableWriter table = TableWriter.csv(output, names);
    int columns = request.columns().size();
    for (Recording.Member member : baseline.members()) {
      for (int time = 0; time < times.count(); time++) {
        table.integer(member.number());
        Arrays.stream(member.inputs()).forEach(table::number);
        table.number(times.get(time));
        for (int cell = time * columns; cell < (time + 1) * columns; cell++) {
          write(member.values()[cell], table);
        }
        for (double measure : member.measures()) {
          write(time == times.count() - 1 ? measure : Double.NaN, table);
        }
        table.text(member.status()).endRow();
      }
    }
    table.finish();
  }

  private static void write(double value, TableWriter table) {
    if (Double.isNaN(value)) {
      table.empty();
    } else {
      table.number(value);
    }
  }

  public static Recording read(Path file) {
    List<String> lines = commentLines(file);
    KeyValueFile.Line version =
        new KeyValueFile(file, lines.subList(0, 1), KEYS).required(VERSION_KEY);

    if (!VERSIONS.contains(version.value())) {
      throw version.error(
          "this is a baseline of version {}, which needs a later Lagwise", version.value());
    }
    KeyValueFile header = new KeyValueFile(file, lines, KEYS);
    int inputs = count(header.required("inputs"));
    Map<String, String> measures = measures(header);
    double[] times = new double[count(header.required("times"))];
    List<Recording.Member> members = new ArrayList<>();
    List<String> names;
    try (TableReader table =
        TableReader.open(
            file, TableOptions.DETECT.withDelimiter(',').withDecimal(TableOptions.Decimal.POINT))) {
      names = table.columns();
      int count = count(header.required("members"));
      int columns = names.size() - inputs - measures.size() - 3;
      if (columns < (measures.isEmpty() ? 1 : 0)
          || count == 0
          || times.length == 0
          || count * ((double) times.length * columns + measures.size()) > Recording.MAX_NUMBERS) {
        throw new BadInputException(file + ": the table does not fit the lines above it");
      }
      while (members.size() < count) {
        members.add(readMember(table, inputs, columns, times, members.isEmpty(), file));
      }
      if (table.next()) {
        throw table.error(0, "there are more rows than the lines at the top say");
      }
    }
    Map<String, Double> set = new LinkedHashMap<>();
    header.all("set").forEach(line -> set.putAll(line.read(SettingsText::values)));
    Times span = header.required("span").read(SettingsText::span);
    String model = header.required("model").value();
    double rtol = SolverSettings.defaults().rtol();
    SolverSettings settings =
        header.required("method").read(text -> SettingsText.settings(text, rtol));
    Times grid = Times.at(span.from(), span.until(), times);
    List<String> inputNames = names.subList(1, 1 + inputs);
    List<String> series = names.subList(2 + inputs, names.size() - measures.size() - 1);
    return new Recording(
        new Recording.Request(model, set, settings, grid, inputNames, series, measures),
        members,
        header.all("origin").stream().findFirst().map(BaselineFormat::date));
  }

  private static Map<String, String> measures(KeyValueFile header) {
    Map<String, String> measures = new LinkedHashMap<>();
    for (KeyValueFile.Line line : header.all("measure")) {
      Map.Entry<String, String> parts =
          line.read(text -> KeyValueFile.pair(text, MEASURE_SEPARATOR, "NAME = EXPR"));
      if (measures.put(parts.getKey(), parts.getValue()) != null) {
        throw line.error("there are two measures called '{}'", parts.getKey());
      }
    }
    return measures;
  }

  private static LocalDateTime date(KeyValueFile.Line line) {
    try {
      return LocalDateTime.parse(line.value());
    } catch (DateTimeParseException e) {
      throw line.error("expected a date and time such as 2020-03-14T00:00");
    }
  }

  private static String header(Recording baseline) {
    Recording.Request request = baseline.request();
    List<String> lines = new ArrayList<>();
    lines.add(VERSION_KEY + ": " + (request.measures().isEmpty() ? 1 : 2));
    lines.add("model: " + request.model().replaceAll("[\\p{Cntrl},\"]", " "));
    baseline.origin().ifPresent(date -> lines.add("origin: " + date));
    for (var given : request.set().entrySet()) {
      lines.add("set: " + given.getKey() + " = " + Numbers.format(given.getValue()));
    }
    lines.add("method: " + SettingsText.of(request.settings(), state -> true));
    Times times = request.times();
    lines.add("span: " + Numbers.format(times.from()) + ".." + Numbers.format(times.until()));
    lines.add("members: " + baseline.members().size());
    lines.add("times: " + times.count());
    lines.add("inputs: " + request.inputs().size());
    Map<String, String> measures = request.measures();
    measures.forEach((name, text) -> lines.add("measure: " + name + MEASURE_SEPARATOR + text));
    return lines.stream().map(line -> "# " + line + "\n").collect(Collectors.joining());
  }

  /** Reads one member's rows. The first member's times are those of all. */
  private static Recording.Member readMember(
      TableReader table, int inputs, int columns, double[] times, boolean first, Path file) {
    double[] values = new double[times.length * columns];
    for (int time = 0; time < times.length; time++) {
      if (!table.next()) {
        throw new BadInputException(file + ": rows are missing at the end");
      }
      double at = table.number(1 + inputs);
      if (first ? time > 0 && at <= times[time - 1] : at != times[time]) {
        throw table.error(1 + inputs, "a row is missing or out of order");
      }
      times[time] = at;
      for (int column = 0; column < columns; column++) {
        values[time * columns + column] = table.numberOrNaN(2 + inputs + column);
      }
    }
    double[] given = IntStream.rangeClosed(1, inputs).mapToDouble(table::number).toArray();
    int status = table.columns().size() - 1;
    double[] measures =
        IntStream.range(2 + inputs + columns, status).mapToDouble(table::numberOrNaN).toArray();
    return new Recording.Member(
        (long) table.number(0), given, values, measures, table.text(status));
  }

  private static List<String> commentLines(Path file) {
    String head;
    try (InputStream in = Files.newInputStream(file)) {
      head = new String(in.readNBytes(MAX_HEADER_BYTES), UTF_8).replace("\uFEFF", "");
    } catch (IOException e) {
      throw new BadInputException(
          file + (Files.exists(file) ? ": cannot be read" : ": no such file"));
    }
    String start = "# " + VERSION_KEY + ":";
    require(
        head.startsWith(start),
        "{} is not a baseline: in UTF-8, it would begin '{}'",
        file.toString(),
        start);
    return head.lines()
        .takeWhile(line -> line.startsWith("#"))
        .map(line -> line.substring(1))
        .toList();
  }

  private static int count(KeyValueFile.Line line) {
    double value = line.read(Model::constant);
    if (value < 0 || value > Recording.MAX_NUMBERS || value != Math.rint(value)) {
      throw line.error("expected a whole number from 0 to 10,000,000");
    }
    return (int) value;
  }
}
