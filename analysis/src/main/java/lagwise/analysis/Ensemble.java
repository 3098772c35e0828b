package lagwise.analysis;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import lagwise.analysis.internal.Request;
import lagwise.analysis.internal.accuracy.CheckResult;
import lagwise.analysis.internal.accuracy.StepHalvingCheck;
import lagwise.analysis.internal.accuracy.ToleranceCheck;
import lagwise.analysis.internal.ensemble.InputValidator;
import lagwise.analysis.internal.ensemble.MemberRunner;
import lagwise.analysis.internal.ensemble.MemberView;
import lagwise.analysis.internal.ensemble.Members;
import lagwise.analysis.internal.ensemble.PairedDifferences;
import lagwise.analysis.internal.ensemble.PrecisionPlan;
import lagwise.analysis.internal.ensemble.PrecisionRun;
import lagwise.analysis.internal.ensemble.ReproductionMeasures;
import lagwise.analysis.internal.ensemble.Stages;
import lagwise.analysis.internal.ensemble.Summarizer;
import lagwise.analysis.internal.members.GroupRequest;
import lagwise.analysis.internal.members.Grouping;
import lagwise.analysis.internal.members.Pairing;
import lagwise.analysis.internal.members.Population;
import lagwise.analysis.internal.members.RowGroups;
import lagwise.analysis.internal.sampling.GaussianCopula;
import lagwise.analysis.internal.sampling.Sampler;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Setting;
import lagwise.kernel.spi.expr.Expr;
import lagwise.models.Model;
import lagwise.models.spi.Definition;
import lagwise.solver.BadInputException;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.spi.run.Reducer;
import org.jspecify.annotations.Nullable;

/**
 * Many solves of one model, called members, with different parameters or initial values. Immutable:
 * each setting returns a changed copy.
 *
 * <pre>{@code
 * Summary summary =
 *     Ensemble.of(Model.builtIn("seiqrd"))
 *         .vary("p", Distribution.uniform(0, 0.4))
 *         .members(10_000)
 *         .measure("peak", "max(I)")
 *         .summarize();
 * double median = summary.measure("peak").q50();
 * }</pre>
 *
 * <p>The members are all combinations of a table's rows and the values of each list or grid. They
 * are numbered as by nested loops: over the rows outermost, and then over the lists and grids in
 * the order of the calls to {@link #vary}. Each combination gets its own draws from the
 * distributions. With nothing varied there is one member, unless the model has noise, whose paths
 * count as draws.
 *
 * <p>A member's inputs depend only on these settings and its number, and all results are the same
 * bits for any thread count. A member that fails is counted, and stops no other. Interrupting the
 * calling thread cancels a run.
 */
public final class Ensemble {
  private static final long DEFAULT_DRAWS = 1000;
  private static final int MAX_QUANTILES = 1000;

  /** What has been set. Only a fresh copy is ever changed. */
  private static final class Options implements Cloneable {
    Map<String, Variation> variations = Map.of();
    Map<String, Expr> measures = Map.of();
    List<GaussianCopula.Correlation> correlations = List.of();
    Map<String, String> against = Map.of();
    List<String> groups = List.of();
    List<String> columns = List.of();
    List<Double> quantiles = List.of();
    @Nullable ParameterRows rows;
    @Nullable Times times;
    @Nullable Long draws;
    @Nullable Double precision;
    Population.@Nullable Range range;
    @Nullable Long seed;
    @Nullable Design design;
    SolverSettings settings = SolverSettings.defaults();
    boolean keepsSeries;
    boolean keepsEvents;
    Progress progress = (done, total) -> {};
    @Nullable Consumer<CheckResult> spotCheck;
    boolean checksWholeSpan;

    Options copy() {
      try {
        return (Options) super.clone();
      } catch (CloneNotSupportedException impossible) {
        throw new AssertionError(impossible);
      }
    }
  }

  private final Model model;
  private final Definition definition;
  private final Options options;

  private Ensemble(Model model, Options options) {
    this.model = model;
    this.definition = Definition.of(model);
    this.options = options;
  }

  /** Starts an ensemble over the model's default span. */
  public static Ensemble of(Model model) {
    Options options = new Options();
    options.settings = model.defaultSettings();
    return new Ensemble(model, options);
  }

  /**
   * Varies a parameter, or a state's initial value.
   *
   * @throws BadInputException if the model has no such input, or it is varied already
   */
  public Ensemble vary(String name, Variation variation) {
    String input = unusedInput(name, inputNames());
    return changed(copy -> copy.variations = plus(copy.variations, input, variation));
  }

  /**
   * Varies an input as a text such as {@code 0.6..1.2} or {@code normal(4,2)} says.
   *
   * @throws BadInputException if {@link Variation#parse} or {@link #vary(String, Variation)}
   *     refuses
   */
  public Ensemble vary(String name, String variation) {
    return vary(name, Variation.parse(variation));
  }

  /**
   * Correlates two drawn inputs on the normal scale, by a Gaussian copula. Each keeps its own
   * distribution. Pairs that are not named have a correlation of 0.
   *
   * @throws BadInputException if an input is unknown, the pair is given twice, or the correlation
   *     is not from -1 to 1
   */
  public Ensemble correlate(String first, String second, double correlation) {
    var pair = new GaussianCopula.Correlation(inputName(first), inputName(second), correlation);
    require(!pair.first().equals(pair.second()), "a correlation needs two different inputs");
    require(
        Math.abs(correlation) <= 1, "a correlation must be from -1 to 1, but is " + correlation);
    for (GaussianCopula.Correlation other : options.correlations) {
      require(
          !Set.of(pair.first(), pair.second()).equals(Set.of(other.first(), other.second())),
          "the correlation of '" + first + "' and '" + second + "' is given twice");
    }
    var all = Stream.concat(options.correlations.stream(), Stream.of(pair)).toList();
    return changed(copy -> copy.correlations = all);
  }

  /**
   * Groups the members by their values of these lists, grids or columns of the table. Each group
   * gets the draws that it would get if it were the whole ensemble, so all get the same: common
   * random numbers. See {@link #summarizeGroups}.
   */
  public Ensemble groupBy(String... names) {
    return changed(copy -> copy.groups = List.of(names));
  }

  /**
   * Reports paired differences: each member's results minus those of its twin. The twin has the
   * same {@link Member#numberInGroup()} in the reference group, which has this value of a grouped
   * name and the member's own values of the other grouped names. Reference groups get no results.
   * Members are then delivered in the order of their numbers within their groups.
   *
   * @param value a number, or the text of a carried column
   * @throws BadInputException if the name has a reference value already
   */
  public Ensemble against(String name, String value) {
    require(
        !options.against.containsKey(name), "'" + name + "' is given two values to compare with");
    return changed(copy -> copy.against = plus(copy.against, name, value));
  }

  /**
   * Reports differences from the group with this value of an input, as {@link #against(String,
   * String)} does.
   */
  public Ensemble against(String name, double value) {
    return against(name, Double.toString(value));
  }

  /**
   * Takes members from a table.
   *
   * @throws BadInputException if a column is not an input of the model, or is varied already
   */
  public Ensemble rows(ParameterRows table) {
    List<String> used = new ArrayList<>(options.variations.keySet());
    table.names().forEach(name -> used.add(unusedInput(name, used)));
    return changed(copy -> copy.rows = table);
  }

  /**
   * Sets how many draws each row, grid point or list value gets: 1,000 by default. With {@link
   * #precision(double)}, it sets the most members that a group may have instead.
   *
   * @throws BadInputException unless the count is from 1 to 10,000,000,000
   */
  public Ensemble members(long count) {
    require(count > 0, "the number of members must be positive, but is " + count);
    return changed(copy -> copy.draws = Sampler.checkedCount((double) count));
  }

  /**
   * Adds members until every mean, and each of the {@link #quantiles}, has a 95% confidence
   * interval whose half width is at most this fraction of its variable's size. That size is the
   * largest magnitude of the variable's mean, over all times and groups. In a Sobol study of the
   * ensemble, it is the half width of every index's interval.
   *
   * <pre>{@code
   * Summary summary = ensemble.measure("peak", "max(I)").precision(1e-3).summarize();
   * double error = summary.measure("peak").standardError();
   * long members = summary.report().members();
   * }</pre>
   *
   * <p>The draws are 32 independent scramblings of a Sobol sequence, unless the design is {@link
   * Design#RANDOM}. They double in each round, up to {@link #members}, or else 16,777,216 members
   * in a group. If that is not enough, there is a warning with {@link Code#PRECISION_NOT_REACHED}.
   * With {@link #only}, the precision only chooses the draws.
   *
   * @throws BadInputException unless it lies between 0 and 1
   */
  public Ensemble precision(double halfWidth) {
    require(halfWidth > 0 && halfWidth < 1, "a precision must lie between 0 and 1, such as 0.001");
    return changed(copy -> copy.precision = halfWidth);
  }

  /** Returns the precision at which a run stops, if there is one. */
  public OptionalDouble precision() {
    return options.precision == null || options.range != null
        ? OptionalDouble.empty()
        : OptionalDouble.of(options.precision);
  }

  /** Sets the seed of the draws and the noise. By default it is that of the settings, so 0. */
  public Ensemble seed(long seed) {
    return changed(copy -> copy.seed = seed);
  }

  /**
   * Sets how the draws are spread: at random by default, or by Sobol's sequence with a precision.
   */
  public Ensemble design(Design design) {
    return changed(copy -> copy.design = design);
  }

  /** Returns how the inputs are drawn, or {@link Design#RANDOM} if none is. */
  public Design design() {
    Design usual = options.precision == null ? Design.RANDOM : Design.SOBOL;
    return !drawsInputs() ? Design.RANDOM : options.design != null ? options.design : usual;
  }

  /**
   * Runs only the members from {@code first} to {@code last} inclusive, with the inputs that they
   * have in the whole ensemble.
   *
   * @throws BadInputException unless {@code 0 <= first <= last}
   */
  public Ensemble only(long first, long last) {
    require(first >= 0 && first <= last, "the members " + first + ".." + last + " are no range");
    return changed(copy -> copy.range = new Population.Range(first, last));
  }

  /**
   * Adds a number to compute for each member, such as {@code max(I)}. An ensemble with measures
   * keeps no time series, unless {@link #keepSeries()} says so.
   *
   * @throws BadInputException if the name is blank or taken, or the expression is not valid
   */
  public Ensemble measure(String name, String expression) {
    require(!name.isBlank(), "a measure needs a name");
    require(!options.measures.containsKey(name), "there are two measures called '" + name + "'");
    Expr measure = ReproductionMeasures.parse(definition, expression);
    return changed(copy -> copy.measures = plus(copy.measures, name, measure));
  }

  /** Keeps the states and outputs at the output times although there are measures. */
  public Ensemble keepSeries() {
    return changed(copy -> copy.keepsSeries = true);
  }

  /**
   * Keeps just these states and outputs at the output times, in this order, with or without
   * measures. The others are not computed there. An array's name stands for all its elements, and
   * no name for all columns.
   *
   * @throws BadInputException if the model has no such state or output
   */
  public Ensemble columns(String... names) {
    List<String> chosen = List.copyOf(definition.columns(List.of(names)).keySet());
    return keepSeries().changed(copy -> copy.columns = chosen);
  }

  /**
   * Adds quantiles to the statistics, to be read with {@link Statistics#quantile}.
   *
   * @throws BadInputException if a probability is repeated or not from 0 to 1, or there are over
   *     1,000
   */
  public Ensemble quantiles(double... probabilities) {
    List<Double> chosen = Arrays.stream(probabilities).mapToObj(level -> level + 0.0).toList();
    require(chosen.size() <= MAX_QUANTILES, "the limit is 1,000 quantiles");
    for (double level : chosen) {
      require(
          level >= 0 && level <= 1,
          "a quantile is given by a probability from 0 to 1, such as 0.975, not {}",
          level);
    }
    require(Set.copyOf(chosen).size() == chosen.size(), "a quantile is given twice");
    return changed(copy -> copy.quantiles = chosen);
  }

  /** Returns the probabilities of the quantiles that were asked for, or else of the usual five. */
  public List<Double> quantileLevels() {
    return options.quantiles.isEmpty() ? Statistics.USUAL_QUANTILES : options.quantiles;
  }

  /** Keeps each member's {@link Member#events()}. */
  public Ensemble keepEvents() {
    return changed(copy -> copy.keepsEvents = true);
  }

  /** Sets the solver's method, tolerances and threads. */
  public Ensemble settings(SolverSettings settings) {
    return changed(copy -> copy.settings = settings);
  }

  /** Returns the solver's settings, with the ensemble's seed. */
  public SolverSettings settings() {
    return options.seed == null ? options.settings : options.settings.withSeed(options.seed);
  }

  /** Returns the model. */
  public Model model() {
    return model;
  }

  /** Sets the span and the output times. */
  public Ensemble times(Times times) {
    return changed(copy -> copy.times = times);
  }

  /**
   * Returns the span and the output times.
   *
   * @throws BadInputException if none were set and the model has no default span
   */
  public Times times() {
    Optional<Times> times = Optional.ofNullable(options.times).or(model::defaultSpan);
    require(times.isPresent(), "the model has no default span; give times");
    return times.get();
  }

  /** Sets a listener for each run's progress. */
  public Ensemble onProgress(Progress progress) {
    return changed(copy -> copy.progress = progress);
  }

  /**
   * Ends each run, and each sensitivity study except {@code local}, with a spot check of its
   * accuracy, and passes the result to the listener. By default there is no check.
   */
  public Ensemble onSpotCheck(SpotCheck.Extent extent, Consumer<SpotCheck> listener) {
    return changed(
        copy -> {
          copy.checksWholeSpan = extent == SpotCheck.Extent.WHOLE_SPAN;
          copy.spotCheck = result -> listener.accept(SpotCheck.from(result));
        });
  }

  /** Returns what varies: the table's columns, then the rest. A state is called {@code I_init}. */
  public List<String> inputNames() {
    List<String> names = new ArrayList<>();
    if (options.rows != null) {
      options.rows.names().forEach(name -> names.add(inputName(name)));
    }
    names.addAll(options.variations.keySet());
    return List.copyOf(names);
  }

  /** Returns the table's further columns, whose text each member carries. */
  public List<String> carriedNames() {
    return options.rows == null ? List.of() : options.rows.carried();
  }

  /** Returns the names given to {@link #groupBy}, spelled as in result tables. */
  public List<String> groupNames() {
    return List.copyOf(groupRequest().names);
  }

  /** Returns whether results are differences from twins. */
  public boolean isPaired() {
    return !options.against.isEmpty();
  }

  /** Returns the lists and grids whose values a summary would pool with draws or a table's rows. */
  public List<String> pooledNames() {
    List<String> grouped = groupNames();
    return options.variations.keySet().stream()
        .filter(name -> options.variations.get(name) instanceof Levels levels && levels.count() > 1)
        .filter(name -> (isDrawn() || options.rows != null) && !grouped.contains(name))
        .toList();
  }

  /** Returns the model's warnings. A parameter that a measure uses does not count as unused. */
  public List<String> modelWarnings() {
    return Diagnostic.texts(modelDiagnostics());
  }

  /** Returns the {@link #modelWarnings()} with their codes and values. */
  public List<Diagnostic> modelDiagnostics() {
    return definition.diagnosticsGiven(List.copyOf(options.measures.values()));
  }

  /** Returns the states and outputs that are kept at the output times. */
  public List<String> seriesNames() {
    return List.copyOf(series().keySet());
  }

  /**
   * Returns the number of members, or with a precision the most. A table of rows is read through to
   * count them.
   *
   * @throws BadInputException if the settings contradict each other, or a given value is impossible
   */
  public long size() {
    Population population = population(runner());
    return precision().isPresent()
        ? new PrecisionPlan(request(), design(), population).maxSize()
        : population.size();
  }

  /** Returns the measures' names. */
  public List<String> measureNames() {
    return List.copyOf(options.measures.keySet());
  }

  /**
   * Runs the members and returns their statistics. Memory does not grow with their number.
   *
   * @throws BadInputException if there are groups, or for any reason that {@link #size} gives
   */
  public Summary summarize(MemberCollector<?>... alsoTo) {
    require(
        options.groups.isEmpty(),
        "an ensemble with groups has a summary for each: use summarizeGroups");
    return summarizeGroups(alsoTo).groups().get(0).summary();
  }

  /**
   * Runs the members and returns the statistics of each group. Without groups there is one.
   *
   * @throws BadInputException if the statistics cannot fit in memory, or for any reason that {@link
   *     #size} gives
   */
  public GroupedSummary summarizeGroups(MemberCollector<?>... alsoTo) {
    MemberRunner runner = runner();
    Population population = population(runner);
    return summarize(runner, population, Stages.all(collecting(runner, population, alsoTo)));
  }

  /**
   * Runs the members and hands each to the action, one at a time and in order.
   *
   * @throws BadInputException for any reason that {@link #size} gives
   */
  public EnsembleReport forEach(Consumer<Member> action) {
    MemberRunner runner = runner();
    Population population = population(runner);
    MemberView view = new MemberView(runner, population);
    Reducer<?> reducer = Reducer.inOrder(batch -> view.forEach(batch, action));
    return run(runner, population, reducer);
  }

  /**
   * Runs the members and hands them to collectors.
   *
   * @throws BadInputException for any reason that {@link #size} gives
   */
  public EnsembleReport collect(MemberCollector<?>... collectors) {
    MemberRunner runner = runner();
    Population population = population(runner);
    Reducer<?> reducer = Stages.all(collecting(runner, population, collectors));
    return run(runner, population, reducer);
  }

  /**
   * Estimates the true, global error of the results from up to 32 members spread over the run. With
   * noise it estimates the step's bias, from 2,000 members or a twentieth of them.
   *
   * @throws BadInputException for any reason that {@link #size} gives
   */
  public ErrorEstimate estimateError() {
    MemberRunner runner = runner();
    Population population = population(runner);
    if (precision().isPresent()) {
      population = new PrecisionPlan(request(), design(), population).typicalRound();
    }
    return model.hasNoise()
        ? StepHalvingCheck.estimate(runner, population)
        : ToleranceCheck.estimate(runner, population);
  }

  /**
   * Gives Lagwise's own studies the implementation of this ensemble. It is not for users: the types
   * that it accepts are not API.
   *
   * @throws ClassCastException if the implementation is not of this type
   */
  public <T> T unwrap(Class<T> type) {
    return type.cast(changed(copy -> copy.keepsEvents = false).request());
  }

  private GroupedSummary summarize(MemberRunner runner, Population population, Reducer<?> alsoTo) {
    if (precision().isPresent()) {
      PrecisionPlan plan = new PrecisionPlan(request(), design(), population);
      return PrecisionRun.summarize(plan, precision().getAsDouble(), options.quantiles, alsoTo);
    }
    try (Summarizer summarizer = new Summarizer(runner, population, options.quantiles, null)) {
      Reducer<?> both = Stages.all(List.of(alsoTo, Reducer.inOrder(summarizer::add)));
      PairedDifferences differences = differences(runner, population);
      return summarizer.summary(run(population, differences, both), differences);
    }
  }

  private EnsembleReport run(MemberRunner runner, Population population, Reducer<?> reducer) {
    return precision().isPresent()
        ? summarize(runner, population, reducer).report()
        : run(population, differences(runner, population), reducer);
  }

  private @Nullable PairedDifferences differences(MemberRunner runner, Population population) {
    return isPaired() ? new PairedDifferences(runner, population) : null;
  }

  private EnsembleReport run(
      Population population, @Nullable PairedDifferences differences, Reducer<?> reducer) {
    Reducer<?> first = differences == null ? reducer : differences.before(reducer);
    Request request = request();
    EnsembleReport report = request.run(Members.of(population), first);
    request.spotCheckNoise(population);
    return report;
  }

  private static List<Reducer<?>> collecting(
      MemberRunner runner, Population population, MemberCollector<?>[] collectors) {
    List<Reducer<?>> reducers = new ArrayList<>();
    for (MemberCollector<?> collector : collectors) {
      reducers.add(Stages.reducer(() -> new MemberView(runner, population).feeding(collector)));
    }
    return reducers;
  }

  private Map<String, Expr> series() {
    boolean isKept = options.measures.isEmpty() || options.keepsSeries;
    return isKept ? definition.columns(options.columns) : Map.of();
  }

  private MemberRunner runner() {
    Map<String, Expr> measures = options.measures;
    return new MemberRunner(
        definition, inputNames(), series(), measures, settings(), times(), options.keepsEvents);
  }

  Request request() {
    MemberRunner runner = runner();
    return new Request(
        runner,
        options.variations,
        Optional.ofNullable(options.draws),
        Optional.ofNullable(options.design),
        options.rows != null || options.range != null,
        !options.correlations.isEmpty(),
        options.progress,
        options.spotCheck,
        options.checksWholeSpan,
        () -> population(runner));
  }

  /**
   * Returns the members. Those of a run to a precision have one draw, from which it makes rounds.
   */
  private Population population(MemberRunner runner) {
    if (options.precision == null) {
      long each = options.draws != null ? options.draws : isDrawn() ? DEFAULT_DRAWS : 1;
      return population(runner, each, options.range);
    }
    require(
        isDrawn(),
        "nothing is drawn from a range or distribution, so {} has nothing to refine: the members are all that there are",
        Setting.PRECISION);
    Population points = population(runner, 1, null);
    return options.range == null
        ? points
        : new PrecisionPlan(request(), design(), points).only(options.range);
  }

  private Population population(MemberRunner runner, long each, Population.@Nullable Range range) {
    List<Variation> varied = List.copyOf(options.variations.values());
    require(
        isDrawn() || options.draws == null,
        "a number of members was given, but nothing is drawn from a range or distribution");
    GaussianCopula copula = GaussianCopula.of(options.variations, options.correlations);

    Sampler sampler = new Sampler(varied, each, design(), settings().seed(), copula);
    GroupRequest asked = groupRequest();
    RowGroups rowGroups = new RowGroups(asked.tableColumns, asked.names);
    InputValidator validator = new InputValidator(runner, varied);
    if (options.rows == null) {
      validator.check();
    } else {
      validator.check(options.rows, rowGroups::count);
    }
    Grouping grouping = new Grouping(groupNames(), rowGroups, options.variations, each);
    Pairing pairing = isPaired() ? new Pairing(grouping, asked.against) : null;
    return new Population(options.rows, sampler, grouping, pairing, range);
  }

  private GroupRequest groupRequest() {
    List<String> carried = carriedNames();
    return new GroupRequest(
        definition, inputNames(), carried, options.variations, options.groups, options.against);
  }

  private boolean isDrawn() {
    return model.hasNoise() || drawsInputs();
  }

  private boolean drawsInputs() {
    return options.variations.values().stream().anyMatch(Distribution.class::isInstance);
  }

  private String inputName(String name) {
    return definition.inputName(definition.inputIndex(name));
  }

  private String unusedInput(String name, List<String> used) {
    String input = inputName(name);
    require(!used.contains(input), "'" + name + "' is varied twice");
    return input;
  }

  private Ensemble changed(Consumer<Options> change) {
    Options copy = options.copy();
    change.accept(copy);
    return new Ensemble(model, copy);
  }

  private static <V> Map<String, V> plus(Map<String, V> map, String key, V value) {
    Map<String, V> larger = new LinkedHashMap<>(map);
    larger.put(key, value);
    return Collections.unmodifiableMap(larger);
  }
}
