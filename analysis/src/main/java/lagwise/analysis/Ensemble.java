package lagwise.analysis;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import lagwise.analysis.internal.ensemble.CollectorReducer;
import lagwise.analysis.internal.ensemble.ErrorCheck;
import lagwise.analysis.internal.ensemble.HalvingCheck;
import lagwise.analysis.internal.ensemble.MemberRunner;
import lagwise.analysis.internal.ensemble.MemberView;
import lagwise.analysis.internal.ensemble.PairedDifferences;
import lagwise.analysis.internal.ensemble.ReproductionMeasures;
import lagwise.analysis.internal.ensemble.Request;
import lagwise.analysis.internal.ensemble.RunListeners;
import lagwise.analysis.internal.ensemble.Summarizer;
import lagwise.analysis.internal.ensemble.TypedValues;
import lagwise.analysis.internal.members.GroupRequest;
import lagwise.analysis.internal.members.Grouping;
import lagwise.analysis.internal.members.Pairing;
import lagwise.analysis.internal.members.Population;
import lagwise.analysis.internal.members.RowGroups;
import lagwise.analysis.internal.sampling.GaussianCopula;
import lagwise.analysis.internal.sampling.Sampler;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.kernel.spi.expr.Expr;
import lagwise.models.Model;
import lagwise.models.spi.Definition;
import lagwise.solver.BadInputException;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.spi.run.Reducer;
import org.jspecify.annotations.Nullable;

/**
 * Many solves of one model. Immutable: each setting returns a changed copy.
 *
 * <p>Rows, grids and lists cross, the rows slowest and the last varied fastest, and each point gets
 * its own draws. A member's inputs depend only on the request and its number, and all results are
 * the same bits for any thread count. With nothing varied there is one member, unless the model has
 * noise, whose paths count as draws. A member that fails is counted, and stops no other.
 * Interrupting the calling thread cancels a run.
 */
public final class Ensemble {
  static final List<Double> USUAL_QUANTILES = List.of(0.05, 0.25, 0.5, 0.75, 0.95);

  private static final long DEFAULT_DRAWS = 1000;
  private static final int MAX_QUANTILES = 1000;

  static {
    Request.openWith(Ensemble::request);
  }

  private final Model model;
  private final Definition definition;
  private final Map<String, Variation> variations = new LinkedHashMap<>();
  private final Map<String, Expr> measures = new LinkedHashMap<>();
  private final List<GaussianCopula.Correlation> correlations = new ArrayList<>();
  private final Map<String, String> against = new LinkedHashMap<>();
  private List<String> groups = List.of();
  private List<String> columns = List.of();
  private List<Double> quantiles = List.of();
  private @Nullable ParameterRows rows;
  private @Nullable Times times;
  private @Nullable Long draws;
  private Population.@Nullable Range range;
  private @Nullable Long seed;
  private @Nullable Design design;
  private SolverSettings settings = SolverSettings.defaults();
  private boolean keepsSeries;
  private boolean keepsEvents;
  private RunListeners audience = RunListeners.NONE;

  private Ensemble(Model model) {
    this.model = model;
    this.definition = Definition.of(model);
  }

  /** Starts an ensemble over the model's default span. */
  public static Ensemble of(Model model) {
    return new Ensemble(model);
  }

  /** Varies a parameter, or a state's initial value. */
  public Ensemble vary(String name, Variation variation) {
    String input = unusedInput(name, inputNames());
    return changed(copy -> copy.variations.put(input, variation));
  }

  /**
   * Correlates two drawn inputs on the normal scale, by a Gaussian copula. Each keeps its own
   * distribution. Pairs that are not named have a correlation of 0.
   */
  public Ensemble correlate(String first, String second, double correlation) {
    GaussianCopula.Correlation pair =
        new GaussianCopula.Correlation(inputName(first), inputName(second), correlation);
    require(!pair.first().equals(pair.second()), "a correlation needs two different inputs");
    require(
        Math.abs(correlation) <= 1, "a correlation must be from -1 to 1, but is " + correlation);
    for (GaussianCopula.Correlation other : correlations) {
      require(
          !Set.of(pair.first(), pair.second()).equals(Set.of(other.first(), other.second())),
          "the correlation of '" + first + "' and '" + second + "' is given twice");
    }
    return changed(copy -> copy.correlations.add(pair));
  }

  /**
   * Makes a group of the members that share their values of these lists, grids or columns of the
   * table. Each group gets the draws that it would get if it were the whole ensemble, and so all
   * get the same. See {@link #summarizeGroups}.
   */
  public Ensemble groupBy(String... names) {
    return changed(copy -> copy.groups = List.of(names));
  }

  /**
   * Gives each member's difference from its twin in place of its results. The twin has the same
   * {@link Member#numberInGroup()}, in the group that has this value of a grouped name and is
   * otherwise the same. That group gets no results. Members then come by their number within their
   * group.
   *
   * @param value a number, or the text of a carried column
   */
  public Ensemble against(String name, String value) {
    require(!against.containsKey(name), "'" + name + "' is given two values to compare with");
    return changed(copy -> copy.against.put(name, value));
  }

  /** As {@link #against(String, String)}, for an input. */
  public Ensemble against(String name, double value) {
    return against(name, Double.toString(value));
  }

  /** Takes members from a table. */
  public Ensemble rows(ParameterRows table) {
    List<String> used = new ArrayList<>(variations.keySet());
    table.names().forEach(name -> used.add(unusedInput(name, used)));
    return changed(copy -> copy.rows = table);
  }

  /** Sets how many draws each row, grid point or list value gets: 1,000 by default. */
  public Ensemble members(long count) {
    require(count > 0, "the number of members must be positive, but is " + count);
    return changed(copy -> copy.draws = Sampler.checkedCount((double) count));
  }

  /** Sets the seed of the draws and the noise. By default it is that of the settings, so 0. */
  public Ensemble seed(long seed) {
    return changed(copy -> copy.seed = seed);
  }

  /** Sets how the draws are spread: at random by default. */
  public Ensemble design(Design design) {
    return changed(copy -> copy.design = design);
  }

  /** Runs only these members, both included. They are what they would be in the whole ensemble. */
  public Ensemble only(long first, long last) {
    require(first >= 0 && first <= last, "the members " + first + ".." + last + " are no range");
    return changed(copy -> copy.range = new Population.Range(first, last));
  }

  /**
   * Adds a number to compute for each member, such as {@code max(I)}. An ensemble with measures
   * keeps no time series, unless {@link #keepSeries()} says so.
   */
  public Ensemble measure(String name, String expression) {
    require(!name.isBlank(), "a measure needs a name");
    require(!measures.containsKey(name), "there are two measures called '" + name + "'");
    Expr measure = ReproductionMeasures.parse(definition, expression);
    return changed(copy -> copy.measures.put(name, measure));
  }

  /** Keeps the states and outputs at the output times although there are measures. */
  public Ensemble keepSeries() {
    return changed(copy -> copy.keepsSeries = true);
  }

  /**
   * Keeps just these states and outputs at the output times, in this order, with or without
   * measures. The others are not computed there. An array's name stands for all its elements, and
   * no name for all columns.
   */
  public Ensemble columns(String... names) {
    List<String> chosen = List.copyOf(definition.columns(List.of(names)).keySet());
    return keepSeries().changed(copy -> copy.columns = chosen);
  }

  /** Has the statistics hold these quantiles, for {@link Statistics#quantile}. */
  public Ensemble quantiles(double... probabilities) {
    List<Double> chosen = Arrays.stream(probabilities).mapToObj(level -> level + 0.0).toList();
    require(chosen.size() <= MAX_QUANTILES, "the limit is 1,000 quantiles");
    for (double level : chosen) {
      require(
          level >= 0 && level <= 1,
          "a quantile is given by a probability from 0 to 1, such as 0.975, not "
              + MessageFormats.number(level));
    }
    require(Set.copyOf(chosen).size() == chosen.size(), "a quantile is given twice");
    return changed(copy -> copy.quantiles = chosen);
  }

  /** Returns the probabilities of the quantiles that were asked for, or else of the usual five. */
  public List<Double> quantileLevels() {
    return quantiles.isEmpty() ? USUAL_QUANTILES : quantiles;
  }

  /** Keeps each member's {@link Member#events()}. */
  public Ensemble keepEvents() {
    return changed(copy -> copy.keepsEvents = true);
  }

  /** Sets how to solve. */
  public Ensemble settings(SolverSettings settings) {
    return changed(copy -> copy.settings = settings);
  }

  /** Returns how it is solved. */
  public SolverSettings settings() {
    return seed == null ? settings : settings.withSeed(seed);
  }

  /** Returns the model. */
  public Model model() {
    return model;
  }

  /** Sets the span and the output times. */
  public Ensemble times(Times times) {
    return changed(copy -> copy.times = times);
  }

  /** Returns the span and the output times. */
  public Times times() {
    return times != null
        ? times
        : model
            .defaultSpan()
            .orElseThrow(() -> new BadInputException("the model has no default span; give times"));
  }

  /** Sets who hears how far a run is. */
  public Ensemble onProgress(Progress progress) {
    return changed(copy -> copy.audience = audience.with(progress));
  }

  /**
   * Has each run, and each sensitivity study but {@code local}, end with a spot check of its
   * accuracy, and says who hears the result. Without this there is none.
   */
  public Ensemble onSpotCheck(SpotCheck.Extent extent, Consumer<SpotCheck> listener) {
    return changed(copy -> copy.audience = new RunListeners(audience.progress(), extent, listener));
  }

  /** Returns what varies: the table's columns, then the rest. A state is called {@code I_init}. */
  public List<String> inputNames() {
    List<String> names = new ArrayList<>();
    if (rows != null) {
      rows.names().forEach(name -> names.add(inputName(name)));
    }
    names.addAll(variations.keySet());
    return List.copyOf(names);
  }

  /** Returns the table's further columns, whose text each member carries. */
  public List<String> carriedNames() {
    return rows == null ? List.of() : rows.carried();
  }

  /** Returns what makes the groups, under the names that tables give it. */
  public List<String> groupNames() {
    return groupRequest().names();
  }

  /** Returns whether results are differences from twins. */
  public boolean isPaired() {
    return !against.isEmpty();
  }

  /** Returns the lists and grids whose values a summary would pool with draws or a table's rows. */
  public List<String> pooledNames() {
    List<String> grouped = groupNames();
    return variations.keySet().stream()
        .filter(name -> variations.get(name) instanceof Levels levels && levels.count() > 1)
        .filter(name -> (isDrawn() || rows != null) && !grouped.contains(name))
        .toList();
  }

  /** Returns the model's warnings, but none that calls unused a parameter that a measure uses. */
  public List<String> modelWarnings() {
    return definition.warningsGiven(List.copyOf(measures.values()));
  }

  /** Returns the {@link #modelWarnings()} with their codes and values. */
  public List<Diagnostic> modelDiagnostics() {
    return Diagnostic.behind(modelWarnings());
  }

  /** Returns the states and outputs that are kept at the output times. */
  public List<String> seriesNames() {
    return List.copyOf(series().keySet());
  }

  /** Returns how many members it has. A table of rows is read through to count them. */
  public long size() {
    return population(runner()).size();
  }

  /** Returns the measures' names. */
  public List<String> measureNames() {
    return List.copyOf(measures.keySet());
  }

  /** Runs the members and returns their statistics. Memory does not grow with their number. */
  public Summary summarize(MemberCollector<?>... alsoTo) {
    require(
        groups.isEmpty(), "an ensemble with groups has a summary for each: use summarizeGroups");
    return summarizeGroups(alsoTo).groups().get(0).summary();
  }

  /** Runs the members and returns the statistics of each group. Without groups there is one. */
  public GroupedSummary summarizeGroups(MemberCollector<?>... alsoTo) {
    MemberRunner runner = runner();
    Population population = population(runner);
    try (Summarizer summarizer = new Summarizer(runner, population, quantiles)) {
      List<Reducer<?>> reducers = collecting(runner, population, alsoTo);
      reducers.add(Reducer.inOrder(summarizer::add));
      PairedDifferences differences =
          isPaired() ? new PairedDifferences(runner, population, reducers) : null;
      List<Reducer<?>> all = differences == null ? reducers : List.of(differences);
      return summarizer.summary(runner.run(population, all, audience), differences);
    }
  }

  /** Runs the members and hands each to the action, one at a time and in order. */
  public EnsembleReport forEach(Consumer<Member> action) {
    MemberRunner runner = runner();
    Population population = population(runner);
    MemberView view = new MemberView(runner, population);
    return run(runner, population, List.of(Reducer.inOrder(batch -> view.forEach(batch, action))));
  }

  /** Runs the members and hands them to collectors. */
  public EnsembleReport collect(MemberCollector<?>... collectors) {
    MemberRunner runner = runner();
    Population population = population(runner);
    return run(runner, population, collecting(runner, population, collectors));
  }

  /**
   * Estimates the true, global error of the results from up to 32 members spread over the run. With
   * noise it estimates the step's bias, from 2,000 members or a twentieth of them.
   */
  public ErrorEstimate estimateError() {
    MemberRunner runner = runner();
    return definition.system().hasNoise()
        ? HalvingCheck.estimate(runner, population(runner))
        : ErrorCheck.of(runner, population(runner));
  }

  private EnsembleReport run(
      MemberRunner runner, Population population, List<Reducer<?>> reducers) {
    List<Reducer<?>> all =
        isPaired() ? List.of(new PairedDifferences(runner, population, reducers)) : reducers;
    return runner.run(population, all, audience);
  }

  private static List<Reducer<?>> collecting(
      MemberRunner runner, Population population, MemberCollector<?>[] collectors) {
    List<Reducer<?>> reducers = new ArrayList<>();
    for (MemberCollector<?> collector : collectors) {
      reducers.add(new CollectorReducer<>(collector, runner, population));
    }
    return reducers;
  }

  private Map<String, Expr> series() {
    return measures.isEmpty() || keepsSeries ? definition.columns(columns) : Map.of();
  }

  private MemberRunner runner() {
    return new MemberRunner(
        definition, inputNames(), series(), measures, settings(), times(), keepsEvents);
  }

  private Request request() {
    MemberRunner runner = runner();
    return new Request(
        runner,
        Collections.unmodifiableMap(variations),
        Optional.ofNullable(draws),
        Optional.ofNullable(design),
        settings().seed(),
        rows != null || range != null,
        !correlations.isEmpty(),
        audience,
        () -> population(runner));
  }

  private Population population(MemberRunner runner) {
    List<Variation> varied = List.copyOf(variations.values());
    require(
        isDrawn() || draws == null,
        "a number of members was given, but nothing is drawn from a range or distribution");
    long each = draws != null ? draws : isDrawn() ? DEFAULT_DRAWS : 1;
    GaussianCopula copula = GaussianCopula.of(variations, correlations);
    Sampler sampler =
        new Sampler(
            varied, each, design != null ? design : Design.RANDOM, settings().seed(), copula);
    GroupRequest asked = groupRequest();
    RowGroups rowGroups = new RowGroups(asked.tableColumns(), asked.names());
    TypedValues typed = new TypedValues(runner, varied);
    if (rows == null) {
      typed.check();
    } else {
      typed.check(rows, rowGroups::count);
    }
    Grouping grouping = new Grouping(asked.names(), rowGroups, variations, each);
    Pairing pairing = isPaired() ? new Pairing(grouping, asked.against()) : null;
    return new Population(rows, sampler, grouping, pairing, range);
  }

  private GroupRequest groupRequest() {
    return new GroupRequest(definition, inputNames(), carriedNames(), variations, groups, against);
  }

  private boolean isDrawn() {
    return definition.system().hasNoise()
        || variations.values().stream().anyMatch(Distribution.class::isInstance);
  }

  private String inputName(String name) {
    return definition.inputName(definition.inputIndex(name));
  }

  private String unusedInput(String name, List<String> used) {
    String input = inputName(name);
    require(!used.contains(input), "'" + name + "' is varied twice");
    return input;
  }

  private Ensemble changed(Consumer<Ensemble> change) {
    Ensemble copy = new Ensemble(model);
    copy.variations.putAll(variations);
    copy.measures.putAll(measures);
    copy.correlations.addAll(correlations);
    copy.against.putAll(against);
    copy.groups = groups;
    copy.columns = columns;
    copy.quantiles = quantiles;
    copy.rows = rows;
    copy.times = times;
    copy.draws = draws;
    copy.range = range;
    copy.seed = seed;
    copy.design = design;
    copy.settings = settings;
    copy.keepsSeries = keepsSeries;
    copy.keepsEvents = keepsEvents;
    copy.audience = audience;
    change.accept(copy);
    return copy;
  }
}
