package lagwise.validation.internal.checks;

import static lagwise.solver.BadInputException.require;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import lagwise.diagnostics.text.Suggestions;
import lagwise.files.ModelFiles;
import lagwise.io.Numbers;
import lagwise.io.TableOptions;
import lagwise.io.TableReader;
import lagwise.io.TextFile;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Interpreter;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.Model;
import lagwise.models.ModelNames;
import lagwise.models.spi.Definition;
import lagwise.solver.BadInputException;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;
import lagwise.validation.StandardProblem;
import lagwise.validation.internal.KeyValueFile;
import lagwise.validation.internal.SettingsText;

/** A model with a known answer, read from a {@code .problem} file. */
final class Problem {
  static final String EXTENSION = ".problem";

  private static final String KEYS =
      "source, model, span, set, method, order, proportional, tolerance, value, exact, table,"
          + " events, ends";
  private static final double DEFAULT_RTOL = 1e-11;
  private static final double DEFAULT_TOLERANCE = 1e-8;

  /** A prime, so that few of the points where a closed form is compared fall on a step's end. */
  private static final int EXACT_INTERVALS = 997;

  private static final int STANDARD_TIMES = 20;

  /** The expected value of one of the model's columns. */
  record Expected(int column, double time, double value) {}

  final String name;
  final Model model;
  final List<String> columns;
  final List<Expected> values = new ArrayList<>();
  final Optional<List<Double>> eventTimes;
  final Status status;
  final OptionalDouble endTime;

  /** The span, and every time at which a value is expected. */
  final Times times;

  /** The allowed error, relative to each column's largest expected magnitude. */
  final double tolerance;

  /** The settings that must meet the tolerance. */
  final List<SolverSettings> methods;

  /** The fixed-step settings from whose step the order is measured. */
  final List<SolverSettings> orders;

  /** The methods whose error must be proportional to rtol. */
  final List<Method> proportional;

  private final KeyValueFile lines;
  private final Times span;

  /** The models are cached by path, so that problems with one model share its compiled kernels. */
  Problem(Path file, TableOptions options, Map<Path, Model> models) {
    name = String.valueOf(file.getFileName()).replaceFirst("\\.problem$", "");
    lines = new KeyValueFile(file, TextFile.read(file, options).text().lines().toList(), KEYS);
    lines.required("source");
    span = lines.required("span").read(SettingsText::span);
    Function<String, Model> load =
        text -> ModelFiles.load(text, file.resolveSibling(""), options, warning -> {});
    Model loaded =
        lines
            .required("model")
            .read(
                text ->
                    models.computeIfAbsent(file.resolveSibling(text), path -> load.apply(text)));
    for (KeyValueFile.Line line : lines.all("set")) {
      Model before = loaded;
      loaded = line.read(text -> SettingsText.with(before, SettingsText.values(text)));
    }
    model = loaded;
    columns = List.copyOf(Definition.of(model).columns().keySet());

    lines.all("value").forEach(line -> values.add(line.read(this::value)));
    lines.all("exact").forEach(line -> values.addAll(line.read(this::exact)));
    for (KeyValueFile.Line line : lines.all("table")) {
      values.addAll(line.read(text -> table(file.resolveSibling(text), options)));
    }
    Optional<KeyValueFile.Line> events = lines.optional("events");

    boolean hasEnd = lines.optional("ends").isPresent();
    require(
        !values.isEmpty() || events.isPresent() || hasEnd,
        file + ": nothing is expected; add a 'value:', 'exact:' or 'table:' line");
    List<SolverSettings> given = settings("method");
    methods = given.isEmpty() ? List.of(SettingsText.settings("dp5", DEFAULT_RTOL)) : given;
    times =
        Times.at(span.from(), span.until(), values.stream().mapToDouble(Expected::time).toArray());
    eventTimes = events.map(line -> line.read(text -> each(text, Model::constant)));
    status = lines.optional("ends", Problem::status).orElse(Status.OK);
    endTime = lines.optional("ends", Problem::endTime).orElse(OptionalDouble.empty());
    tolerance = lines.optional("tolerance", Model::constant).orElse(DEFAULT_TOLERANCE);
    orders = settings("order");
    proportional =
        lines.optional("proportional", text -> each(text, Problem::adaptive)).orElse(List.of());
  }

  /** Keeps about twenty evenly spaced times, so that a race times steps and not outputs. */
  StandardProblem asStandard() {
    int stride = Math.max(1, times.count() / STANDARD_TIMES);
    double[] kept =
        IntStream.range(0, times.count())
            .filter(i -> (times.count() - 1 - i) % stride == 0)
            .mapToDouble(times::get)
            .toArray();
    List<Double> cells =
        new ArrayList<>(Collections.nCopies(kept.length * columns.size(), Double.NaN));
    // The last value of a cell wins, which is a table's if there is one.
    for (Expected one : values) {
      int row = Arrays.binarySearch(kept, one.time);
      if (row >= 0) {
        cells.set(row * columns.size() + one.column, one.value);
      }
    }
    return new StandardProblem(
        name, model, Times.at(span.from(), span.until(), kept), cells, methods);
  }

  private List<SolverSettings> settings(String key) {
    List<SolverSettings> all = new ArrayList<>();
    for (KeyValueFile.Line line : lines.all(key)) {
      SolverSettings settings = line.read(text -> SettingsText.settings(text, DEFAULT_RTOL));
      if (key.equals("order") && settings.step().isEmpty()) {
        throw line.error("the order is measured from a step, as in 'dp5, step = 0.1'");
      }
      all.add(settings);
    }
    return all;
  }

  private Expected value(String text) {
    String form = "NAME(TIME) = VALUE";
    Map.Entry<String, String> sides = KeyValueFile.pair(text, "=", form);
    Map.Entry<String, String> call = KeyValueFile.pair(sides.getKey(), "(", form);
    double time = Model.constant("(" + call.getValue());
    return expected(column(call.getKey()), time, Model.constant(sides.getValue()));
  }

  private List<Expected> exact(String text) {
    Map.Entry<String, String> sides = KeyValueFile.pair(text, "=", "NAME = FORMULA");
    Definition definition = Definition.of(model);
    Map<Expr, Expr> parameters = new HashMap<>();
    double[] inputs = definition.inputValues(Map.of(), span.from());
    for (int i = 0; i < model.parameters().size(); i++) {
      parameters.put(Variable.parameter(i), Expr.number(inputs[i]));
    }
    Expr formula = Exprs.substitute(definition.expression(sides.getValue()), parameters);
    Predicate<Expr> isUnknown =
        node -> node.is(Op.PAST) || (node instanceof Variable && !node.equals(Variable.TIME));
    require(!Exprs.contains(formula, isUnknown), "a closed form may use only t and the parameters");
    Interpreter interpreter = new Interpreter(List.of(Variable.TIME), List.of(formula));
    List<Expected> all = new ArrayList<>();
    for (int i = EXACT_INTERVALS; i >= 0; i--) {
      double time =
          Math.max(span.from(), span.until() - (span.until() - span.from()) * i / EXACT_INTERVALS);
      all.add(expected(column(sides.getKey()), time, interpreter.evaluate(time)[0]));
    }
    return all;
  }

  private List<Expected> table(Path file, TableOptions options) {
    List<Expected> all = new ArrayList<>();
    try (TableReader table = TableReader.open(file, options)) {
      List<String> known = new ArrayList<>(columns);
      known.add("t");
      List<String> header = table.matchColumns(known, "state or output");
      int time = table.column("t");
      while (table.next()) {
        for (int i = 0; i < header.size(); i++) {
          if (i != time && !table.isMissing(i)) {
            all.add(expected(column(header.get(i)), table.number(time), table.number(i)));
          }
        }
      }
    }
    return all;
  }

  private Expected expected(int column, double time, double value) {
    if (time < span.from() || time > span.until()) {
      throw new BadInputException("the time " + Numbers.format(time) + " is outside the span");
    }
    return new Expected(column, time, value);
  }

  private int column(String typed) {
    String column = ModelNames.canonical(typed);
    if (!columns.contains(column)) {
      throw new BadInputException(
          "the model has no state or output '" + column + "'" + Suggestions.hint(column, columns));
    }
    return columns.indexOf(column);
  }

  private static <T> List<T> each(String text, Function<String, T> reader) {
    return KeyValueFile.items(text).stream().map(reader).toList();
  }

  private static Method adaptive(String label) {
    Method method = Method.named(label);
    require(method.isAdaptive(), label + " has no tolerance to follow");
    return method;
  }

  private static Status status(String text) {
    String label = text.split(" at ", 2)[0].strip();
    List<String> labels = Arrays.stream(Status.values()).map(Status::label).toList();
    require(
        labels.contains(label), "unknown status '{}': use {}", label, String.join(", ", labels));
    return Status.valueOf(label.toUpperCase(Locale.ROOT).replace('-', '_'));
  }

  private static OptionalDouble endTime(String text) {
    String[] parts = text.split(" at ", 2);
    return parts.length < 2 ? OptionalDouble.empty() : OptionalDouble.of(Model.constant(parts[1]));
  }
}
