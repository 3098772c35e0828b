package lagwise.models.spi;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.diagnostics.text.Suggestions;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.Model;
import lagwise.models.ModelNames;
import lagwise.models.internal.check.CheckedModel;
import lagwise.models.internal.syntax.ExpressionParser;
import lagwise.models.internal.syntax.Source;
import lagwise.solver.BadInputException;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.spi.run.Engine;
import lagwise.solver.spi.system.DelaySystem;
import lagwise.solver.spi.system.Event;
import lagwise.solver.spi.system.Observations;

/**
 * The implementation of a {@link Model}, for Lagwise's other modules. Immutable. The
 * <em>inputs</em> are the parameters, then the states' initial values, indexed as in the {@link
 * DelaySystem}.
 */
public final class Definition {
  private final CheckedModel checked;
  private final Map<Integer, Double> given;
  private final EngineCache engines;
  private final Function<Definition, Model> wrapper;

  /** Sets no input. The wrapper is the constructor of {@link Model}, which is not public. */
  public Definition(CheckedModel checked, Function<Definition, Model> wrapper) {
    this(checked, Map.of(), new EngineCache(checked.system()), wrapper);
  }

  private Definition(
      CheckedModel checked,
      Map<Integer, Double> given,
      EngineCache engines,
      Function<Definition, Model> wrapper) {
    this.checked = checked;
    this.given = given;
    this.engines = engines;
    this.wrapper = wrapper;
  }

  public static Definition of(Model model) {
    return model.unwrap(Definition.class);
  }

  public Model model() {
    return wrapper.apply(this);
  }

  /** Returns the checker's result, which is for this module alone. */
  public CheckedModel checked() {
    return checked;
  }

  public String name() {
    return checked.source().name();
  }

  public boolean hasInputTables() {
    return !checked.metadata().tables().isEmpty();
  }

  /** Returns the right-hand sides, and the events' conditions and assigned values. */
  public List<Expr> dynamics() {
    return CheckedModel.dynamics(system(), Map.of());
  }

  /** Returns what a name is in the model, such as "a named expression", if it is declared. */
  public Optional<String> describe(String name) {
    return checked.scope().describe(name);
  }

  public DelaySystem system() {
    return checked.system();
  }

  /** Returns the outputs by name, in the order of their columns. */
  public Map<String, Expr> outputs() {
    return checked.outputs();
  }

  /** Returns a result's columns by name: the states, then the outputs. */
  public Map<String, Expr> columns() {
    Map<String, Expr> columns = new LinkedHashMap<>();
    for (DelaySystem.State state : system().states()) {
      columns.put(state.name(), Variable.state(columns.size()));
    }
    columns.putAll(outputs());
    return columns;
  }

  /**
   * Returns just these columns, parameters or named expressions, or all columns if none is named.
   */
  public Map<String, Expr> columns(List<String> names) {
    Map<String, Expr> all = columns();
    Map<String, Expr> chosen = new LinkedHashMap<>();
    for (String name : names) {
      List<String> found = ModelNames.matching(name, all.keySet());
      if (found.isEmpty()) {
        Optional<Expr> value = checked.scope().column(ModelNames.canonical(name));
        if (value.isPresent()) {
          chosen.put(ModelNames.canonical(name), value.get());
          continue;
        }
        String hint = Suggestions.hint(name, all.keySet());
        throw new BadInputException("the model has no state or output '" + name + "'" + hint);
      }
      found.forEach(column -> chosen.put(column, Objects.requireNonNull(all.get(column))));
    }
    return names.isEmpty() ? all : chosen;
  }

  /** Returns the model's warnings, less those of unused parameters that these expressions use. */
  public List<Diagnostic> diagnosticsGiven(List<Expr> uses) {
    Set<String> used = new HashSet<>();
    for (Expr node : Exprs.postOrder(uses)) {
      if (node instanceof Variable variable && variable.kind() == Variable.Kind.PARAMETER) {
        used.add(ModelNames.withoutSubscripts(inputName(variable.index())));
      }
    }
    List<Diagnostic> warnings = new ArrayList<>(checked.diagnostics());
    warnings.removeIf(
        w -> w.code() == Code.UNUSED_PARAMETER && used.contains(w.values().get("parameter")));
    return List.copyOf(warnings);
  }

  public Infections infections() {
    return checked.metadata().infections();
  }

  /** Returns the values that were set, by their input's index. */
  public Map<Integer, Double> given() {
    return given;
  }

  /** Returns the index of the input called {@code beta}, {@code I} or {@code I_init}, if any. */
  public Optional<Integer> findInput(String name) {
    return checked.scope().settable(ModelNames.canonical(name)).map(this::indexOf);
  }

  private int indexOf(Expr input) {
    Variable variable = (Variable) input;
    boolean isParameter = variable.kind() == Variable.Kind.PARAMETER;
    return variable.index() + (isParameter ? 0 : system().parameters().size());
  }

  /** Returns an input's index, or fails with a suggestion. */
  public int inputIndex(String name) {
    return findInput(name).orElseThrow(() -> noSuchInput(name));
  }

  /** Returns what tables call an input: a parameter's name, or {@code I_init} for a state. */
  public String inputName(int index) {
    int state = index - system().parameters().size();
    if (state < 0) {
      return system().parameters().get(index).name();
    }
    String name = system().states().get(state).name();
    String bare = ModelNames.withoutSubscripts(name);
    String initial = bare + "_init" + name.substring(bare.length());
    return findInput(initial).equals(Optional.of(index)) ? initial : name;
  }

  private BadInputException noSuchInput(String name) {
    Optional<String> reason = checked.scope().whyNotSettable(ModelNames.canonical(name));
    if (reason.isPresent()) {
      return new BadInputException(reason.get());
    }

    Set<String> known = new LinkedHashSet<>();
    system().parameters().forEach(one -> known.add(ModelNames.withoutSubscripts(one.name())));
    List<String> states =
        system().states().stream().map(one -> ModelNames.withoutSubscripts(one.name())).toList();
    known.addAll(states);
    String choices = known.size() > 30 ? "" : "; it has " + String.join(", ", known);
    states.forEach(state -> known.add(state + "_init"));
    String bare = ModelNames.withoutSubscripts(name);
    String hint =
        known.contains(bare) ? "; '" + bare + "' is not an array" : Suggestions.hint(bare, known);
    return new BadInputException(
        "the model has no parameter or state '" + name + "'" + (hint.isEmpty() ? choices : hint));
  }

  /** Returns the start of the default span, or 0. */
  public double defaultStart() {
    return checked.metadata().span().map(Times::from).orElse(0.0);
  }

  /** Returns all inputs' values for a run from the default start. */
  public double[] inputValues() {
    return inputValues(Map.of(), defaultStart());
  }

  /** Returns all inputs' values for a run from this start, with these overriding the model's. */
  public double[] inputValues(Map<Integer, Double> overrides, double start) {
    Map<Integer, Double> all = new TreeMap<>(given);
    all.putAll(overrides);
    List<Expr> values =
        Exprs.valuesOf(Inputs.values(system(), all, start), Inputs.variables(system()));
    return values.stream().mapToDouble(value -> ((Constant) value).value()).toArray();
  }

  /** Parses an expression of the model's names. */
  public Expr expression(String text) {
    return parse("expression", text).value();
  }

  /** Parses an expression of the model's names, which messages call by this name. */
  public ParsedExpression parse(String sourceName, String text) {
    return checked.scope().parse(new Source(sourceName, text));
  }

  /** Parses a measure. An extra name is evaluated only if it is used and the model lacks it. */
  public Expr measure(String text, Map<String, Supplier<Expr>> extraNames) {
    return checked.scope().measure(new Source("measure", text), extraNames).value();
  }

  /** Returns the warnings about a run over this span. */
  public List<Diagnostic> spanDiagnostics(Times span) {
    return SpanWarnings.of(checked, given, span);
  }

  /** Refuses a fixed step that is sure to run into the limit on steps. */
  public void checkStepCount(Times span, SolverSettings settings) {
    double step = settings.step().orElse(Double.POSITIVE_INFINITY);
    double steps = (span.until() - span.from()) / step;
    if (steps > (double) settings.maxSteps() + 1
        && system().events().stream().noneMatch(Event::stops)) {
      String needed = String.format(Locale.ROOT, "%.3g", steps);
      String limit = String.format(Locale.ROOT, "%,d", settings.maxSteps());
      String template = "that takes {} steps, and the limit is {}; lengthen {} or raise {}";
      throw new BadInputException(
          Message.of(template, needed, limit, Setting.STEP, Setting.MAX_STEPS));
    }
  }

  /** Names the first parameter that is not finite in a run from this start, if there is one. */
  public Optional<String> infiniteParameter(double start) {
    double[] values = inputValues(Map.of(), start);
    return IntStream.range(0, system().parameters().size())
        .filter(i -> !Double.isFinite(values[i]))
        .mapToObj(i -> "'" + inputName(i) + "' must be a finite number, but is " + values[i])
        .findFirst();
  }

  /** Returns an engine for these time series and measures. The model's copies share it. */
  public Engine engine(List<Expr> series, List<Expr> measures) {
    return engines.observing(series, measures);
  }

  public Definition with(String name, double value) {
    return with(Map.of(name, value));
  }

  /** Returns the names of an array's elements, or just the name if it is not an array's. */
  public List<String> elements(String name) {
    return checked.scope().elements(ModelNames.canonical(name));
  }

  /** Sets inputs, in the map's order. An array's name stands for all its elements. */
  public Definition with(Map<String, Double> values) {
    Map<Integer, Double> more = new TreeMap<>(given);
    values.forEach(
        (name, value) -> {
          for (String element : elements(name)) {
            more.put(inputIndex(element), value);
          }
          require(Double.isFinite(value), "'{}' must be a finite number, but is {:0}", name, value);
        });
    return new Definition(checked, Collections.unmodifiableMap(more), engines, wrapper);
  }

  /**
   * Returns the model with an augmented system, whose added parameters and states follow the
   * original ones, and with other outputs. Names and set values are kept.
   */
  public Definition rewritten(DelaySystem augmented, Map<String, Expr> outputs) {
    Map<String, Double> values = new LinkedHashMap<>();
    given.forEach((input, value) -> values.put(inputName(input), value));
    return new Definition(checked.withSystem(augmented, outputs), wrapper).with(values);
  }

  public Definition withOutput(String name, String text) {
    if (name.equals(text)) {
      ParsedExpression parsed = parse("expression", text);
      return columns().containsKey(text) ? this : withOutput(text, parsed);
    }
    String column = ExpressionParser.name(new Source("output", name));
    ParsedExpression parsed = parse("output " + column, text);
    boolean isNew =
        !column.equals("t") && ModelNames.matching(column, columns().keySet()).isEmpty();
    require(isNew, "'{}' is already a column of the result", column);
    Expr meaning = checked.scope().find(column).orElse(parsed.value());
    require(
        meaning.equals(parsed.value()), "'{}' already means something else in the model", column);
    return withOutput(column, parsed);
  }

  private Definition withOutput(String column, ParsedExpression parsed) {
    return new Definition(checked.withOutput(column, parsed), given, engines, wrapper);
  }

  /** A least-recently-used cache of one system's engines, and so of their compiled kernels. */
  private static final class EngineCache {
    private static final int CAPACITY = 8;

    private final DelaySystem system;
    private final Map<List<List<Expr>>, Engine> leastRecentFirst =
        new LinkedHashMap<>(CAPACITY, 0.75f, /* accessOrder= */ true);

    EngineCache(DelaySystem system) {
      this.system = system;
    }

    synchronized Engine observing(List<Expr> series, List<Expr> measures) {
      List<List<Expr>> key = List.of(List.copyOf(series), List.copyOf(measures));
      Engine engine =
          leastRecentFirst.computeIfAbsent(
              key, absent -> new Engine(system, new Observations(key.get(0), key.get(1))));
      if (leastRecentFirst.size() > CAPACITY) {
        leastRecentFirst.remove(leastRecentFirst.keySet().iterator().next());
      }
      return engine;
    }
  }
}
