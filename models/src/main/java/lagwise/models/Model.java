package lagwise.models;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.text.Suggestions;
import lagwise.kernel.spi.expr.Expr;
import lagwise.models.internal.check.CheckedModel;
import lagwise.models.internal.check.Scope;
import lagwise.models.internal.sbml.SbmlTranslator;
import lagwise.models.internal.syntax.Source;
import lagwise.models.internal.xpp.Translator;
import lagwise.models.spi.Definition;
import lagwise.solver.BadInputException;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.spi.run.Engine;
import lagwise.solver.spi.run.Job;
import lagwise.solver.spi.run.MemberSource;
import lagwise.solver.spi.run.Reducer;
import lagwise.solver.spi.system.DelaySystem;

/**
 * A system of delay differential equations, with values for its parameters. Immutable and
 * thread-safe. Copies made by the {@code with} methods share their compiled code, so they are
 * cheap.
 *
 * <pre>{@code
 * Model model = Model.parse("param r = 1; y' = r*y*(1 - y(t - 1)); init y = 0.1");
 * Solution solution = model.with("r", 1.8).solve(Times.span(0, 50), SolverSettings.defaults());
 * double[] y = solution.column("y");
 * }</pre>
 */
public final class Model {
  private static final List<String> BUILT_IN =
      List.of("seiqrd", "sir-delay", "seiqr", "seiarm", "mackey-glass", "hutchinson");

  private final Definition definition;

  private Model(Definition definition) {
    this.definition = definition;
  }

  static Model of(CheckedModel checked) {
    return new Definition(checked, Model::new).model();
  }

  /**
   * Reads a model that has no input tables.
   *
   * @throws BadInputException if the text is not a valid model
   */
  public static Model parse(String text) {
    return parse(text, "model", InputTables.none());
  }

  /**
   * Reads a model whose input tables, matrices and schedules come from {@code tables}. A text that
   * is XML is read as SBML, and the model's {@link #text()} is then its translation.
   *
   * @param sourceName the model's name in messages, usually its file
   * @throws BadInputException if the text is not a valid model, or a table cannot be read
   */
  public static Model parse(String text, String sourceName, InputTables tables) {
    Source source = new Source(sourceName, text);
    return of(
        SbmlTranslator.isXml(text)
            ? SbmlTranslator.read(source, tables)
            : CheckedModel.of(source, tables));
  }

  /**
   * Reads an XPPAUT {@code .ode} file, with the meaning that XPPAUT gives it. The model's {@link
   * #text()} is its translation into the model language.
   *
   * @param sourceName the model's name in messages, usually its file
   * @throws BadInputException if the text is invalid, or uses what Lagwise does not support
   */
  public static Model parseXppaut(String text, String sourceName) {
    return parseXppaut(text, sourceName, InputTables.none());
  }

  /**
   * Reads an XPPAUT file that may have tables in files. Of each, {@code tables} is asked for the
   * columns {@code xppaut x} (rising evenly), {@code xppaut y}, and {@code xppaut steps}, which is
   * 0 if lines join the points and 1 if each value is held.
   */
  public static Model parseXppaut(String text, String sourceName, InputTables tables) {
    return of(Translator.read(new Source(sourceName, text), tables));
  }

  /**
   * Returns one of the {@link #builtInNames()}.
   *
   * @throws BadInputException for any other name
   */
  public static Model builtIn(String name) {
    if (!BUILT_IN.contains(name)) {
      String hint = Suggestions.hint(name, BUILT_IN);
      String advice = hint.isEmpty() ? "; there are " + String.join(", ", BUILT_IN) : hint;
      throw new BadInputException("there is no built-in model '" + name + "'" + advice);
    }
    try (InputStream in = Objects.requireNonNull(Model.class.getResourceAsStream(name + ".dde"))) {
      return parse(new String(in.readAllBytes(), StandardCharsets.UTF_8), name, InputTables.none());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns the names of the models that come with Lagwise. */
  public static List<String> builtInNames() {
    return BUILT_IN;
  }

  /** Starts a model whose right-hand side is Java code. */
  public static ModelBuilder builder(String name) {
    return new ModelBuilder(name);
  }

  /**
   * Evaluates a text such as {@code 1/7} or {@code 2*pi}.
   *
   * @throws BadInputException if it is not a finite number
   */
  public static double constant(String text) {
    return Scope.constant(new Source("value", text));
  }

  /** Returns the model's name in messages. */
  public String name() {
    return definition.name();
  }

  /** Returns the first paragraph of the comment at the top of the text, or the empty string. */
  public String description() {
    return definition.checked().metadata().description();
  }

  /**
   * Returns the comment after a name's declaration, or the empty string. That of {@code t} is on
   * the {@code time} line.
   */
  public String description(String name) {
    String declared = ModelNames.withoutSubscripts(ModelNames.canonical(name));
    return definition.checked().metadata().descriptions().getOrDefault(declared, "");
  }

  /** Returns the text as it was read, without later changes; empty for a model built in Java. */
  public String text() {
    return definition.checked().source().text();
  }

  /** Returns warnings of what is allowed in the text but probably not meant. */
  public List<Diagnostic> diagnostics() {
    return definition.checked().diagnostics();
  }

  /** Returns the texts of the {@link #diagnostics()}. */
  public List<String> warnings() {
    return Diagnostic.texts(diagnostics());
  }

  /**
   * Returns warnings about a run over this span: input tables that it reads past their ends, and
   * events that are due before its start.
   */
  public List<Diagnostic> spanDiagnostics(Times span) {
    return definition.spanDiagnostics(span);
  }

  /** Returns the texts of the {@link #spanDiagnostics}. */
  public List<String> spanWarnings(Times span) {
    return Diagnostic.texts(spanDiagnostics(span));
  }

  /** Returns whether an equation has a white noise, so that a solution is one random path. */
  public boolean hasNoise() {
    return definition.system().hasNoise();
  }

  /** Returns the parameters' names, in the order of the text. */
  public List<String> parameters() {
    return definition.system().parameters().stream().map(DelaySystem.Parameter::name).toList();
  }

  /** Returns the states' names, in the order of their equations. */
  public List<String> states() {
    return definition.system().states().stream().map(DelaySystem.State::name).toList();
  }

  /** Returns the outputs' names, in the order of their columns. */
  public List<String> outputs() {
    return List.copyOf(definition.outputs().keySet());
  }

  /** Returns the span of the {@code time} statement, with about 200 round output times. */
  public Optional<Times> defaultSpan() {
    return definition.checked().metadata().span();
  }

  /**
   * Returns the settings to start from: the {@link SolverSettings#defaults()}, with the tolerance
   * of an {@code atol} statement. A model from SBML has one that is scaled to its initial values.
   *
   * <pre>{@code
   * Solution solution = model.solve(Times.span(0, 50), model.defaultSettings().withRtol(1e-8));
   * }</pre>
   */
  public SolverSettings defaultSettings() {
    return definition.checked().metadata().settings();
  }

  /**
   * Sets a parameter, or the initial value of a state, which may be spelled {@code I} or {@code
   * I_init}. Whatever is defined in terms of it follows, unless that was set too. An array's
   * element is spelled {@code C[1,2]}, and its bare name sets all its elements.
   *
   * @throws BadInputException if there is no such parameter or state, or the value is not finite
   */
  public Model with(String name, double value) {
    return new Model(definition.with(name, value));
  }

  /**
   * Returns the value of a parameter or state at the start of the default span, or else at 0.
   *
   * @throws BadInputException if the name is not that of one parameter or state
   */
  public double value(String name) {
    return definition.inputValues()[definition.inputIndex(name)];
  }

  /**
   * Returns what tables call a parameter or an initial value: {@code I_init} for the state {@code
   * I}.
   *
   * @throws BadInputException if the name is not that of one parameter or state
   */
  public String inputName(String name) {
    return definition.inputName(definition.inputIndex(name));
  }

  /**
   * Returns whether {@link #with} has set a parameter or an initial value.
   *
   * @throws BadInputException if the name is not that of one parameter or state
   */
  public boolean isSet(String name) {
    return definition.given().containsKey(definition.inputIndex(name));
  }

  /**
   * Adds a column to the results, as the statement {@code output name = expression} would. The name
   * may also be the expression itself.
   *
   * @throws BadInputException if the expression is invalid, or the name is taken
   */
  public Model withOutput(String name, String expression) {
    return new Model(definition.withOutput(name, expression));
  }

  /**
   * Solves the model once. A solve that fails still returns the rows it reached, with the cause in
   * its {@link Solution#outcome()}.
   *
   * @throws BadInputException if a value is impossible, such as a negative delay
   */
  public Solution solve(Times times, SolverSettings settings) {
    return solve(times, settings, true);
  }

  /**
   * Solves the model once, and lists its {@link Solution#events()} only if asked. Without them, the
   * memory does not grow with the number of events.
   */
  public Solution solve(Times times, SolverSettings settings, boolean listsEvents) {
    return solve(times, settings, listsEvents, List.of());
  }

  /**
   * Solves the model once, and computes only some of its states and outputs at the output times.
   *
   * @param columns their names in the order wanted, where an array's stands for all its elements;
   *     none means all
   */
  public Solution solve(
      Times times, SolverSettings settings, boolean listsEvents, List<String> columns) {
    definition.checkStepCount(times, settings);
    Map<String, Expr> selected = definition.columns(columns);
    Engine engine = definition.engine(List.copyOf(selected.values()), List.of());
    Job plain = Job.of(settings, times, definition.given(), List.of());
    Job job = listsEvents ? plain.loggingEvents() : plain;
    engine.findInvalidInput(job, new double[0]).ifPresent(this::refuse);
    List<String> names = List.copyOf(selected.keySet());
    List<Solution> solutions = new ArrayList<>();
    engine.run(
        job,
        MemberSource.of(new double[0]),
        Reducer.inOrder(batch -> solutions.add(new Solution(definition, names, times, batch))));
    Solution solution = solutions.get(0);
    // A derived parameter may be infinite and harmless, as in x/K, so it is refused only now.
    if (solution.outcome().status().isFailure() && solution.outcome().time() == times.from()) {
      definition.infiniteParameter(times.from()).ifPresent(this::refuse);
    }
    return solution;
  }

  /**
   * Gives Lagwise's other modules the implementation of this model. It is not for users: the types
   * that it accepts are not API.
   *
   * @throws ClassCastException if the implementation is not of this type
   */
  public <T> T unwrap(Class<T> type) {
    return type.cast(definition);
  }

  private void refuse(String fault) {
    throw new BadInputException(name() + ": " + fault);
  }

  @Override
  public String toString() {
    return name();
  }
}
