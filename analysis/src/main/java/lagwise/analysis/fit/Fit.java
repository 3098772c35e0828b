package lagwise.analysis.fit;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.stream.Stream;
import lagwise.analysis.Distribution;
import lagwise.analysis.ParameterRows;
import lagwise.analysis.fit.internal.objective.ObservedSeries.Observable;
import lagwise.analysis.fit.internal.objective.Range;
import lagwise.models.Model;
import lagwise.models.spi.Definition;
import lagwise.solver.BadInputException;
import lagwise.solver.SolverSettings;

/**
 * Estimates parameters, delays and initial values from observations, by maximum likelihood or, with
 * priors, as the posterior's mode. Immutable: each setting returns a changed copy.
 *
 * <pre>{@code
 * Model model = Model.parse("param r = 1, tau = 1\ny' = -r*y(t - tau)\ninit y = 10");
 * Series y = Series.of("y", new double[] {1, 2, 3, 4}, new double[] {5.1, 0.1, -3.7, -4.9});
 * FitResult result = Fit.of(model).observe(y).free("r", 0.1, 2).free("tau", 0, 4).run();
 * Estimate tau = result.estimate("tau");
 * }</pre>
 *
 * <p>Differential evolution searches the ranges, Levenberg-Marquardt refines its best candidates,
 * and the profile likelihood gives the intervals. A candidate whose solve fails is discarded. The
 * result is the same for any thread count. A setting outside its stated range throws {@link
 * BadInputException}.
 */
public final class Fit implements Cloneable {
  private static final int MAX_FREE = 100;
  private static final int MAX_STARTS = 128;

  final Model model;
  List<Series> series = List.of();
  List<Range> ranges = List.of();
  Loss loss = Loss.SQUARES;
  List<Map<String, Double>> starts = List.of();
  boolean separateNoise;
  double from;
  double until = Double.POSITIVE_INFINITY;
  double level = 0.95;
  long seed;
  OptionalInt population = OptionalInt.empty();
  int generations = 300;
  SolverSettings settings;

  private Fit(Model model) {
    this.model = model;
    from = Definition.of(model).defaultStart();
    settings = model.defaultSettings();
  }

  /**
   * Starts a least-squares fit. The model's own values are among the first candidates.
   *
   * @throws BadInputException if the model has noise
   */
  public static Fit of(Model model) {
    require(
        !model.hasNoise(),
        "a fit compares the data with one solution, but this model has noise, and so a different"
            + " one on each path; fit a copy without the noise, and then run this one as an ensemble");
    return new Fit(model);
  }

  /**
   * Adds a series of observations.
   *
   * @throws BadInputException if its expression is not valid in the model
   */
  public Fit observe(Series observations) {
    var unused = Observable.parse(Definition.of(model), observations.expression());
    return changed(copy -> copy.series = append(series, observations));
  }

  /**
   * Estimates a parameter, or a state's initial value, within bounds. A positive range that spans a
   * factor of 100 or more is searched on a log scale.
   *
   * @throws BadInputException if the name is unknown or already free, or the range is empty
   */
  public Fit free(String name, double low, double high) {
    return free(name, new Range(model.inputName(name), low, high, Optional.empty()));
  }

  /**
   * Estimates a parameter or an initial value that has a prior, as in {@code free("tau",
   * Distribution.logNormal(1.4, 0.2))}. The estimates are then the posterior's mode, and their
   * intervals its profile. An open tail is searched as far as the probability 1e-12.
   *
   * @throws BadInputException if the name is unknown or already free
   */
  public Fit free(String name, Distribution prior) {
    return free(name, Range.of(model.inputName(name), prior));
  }

  private Fit free(String name, Range range) {
    String input = range.name();
    double low = range.low();
    double high = range.high();
    require(
        ranges.stream().noneMatch(r -> r.name().equals(input)), "'" + name + "' is freed twice");
    require(
        low < high && Double.isFinite(high - low),
        "the range of '" + name + "' must be finite and rise, but is " + low + ".." + high);
    require(ranges.size() < MAX_FREE, "at most " + MAX_FREE + " values can be free");
    return changed(copy -> copy.ranges = append(ranges, range));
  }

  /**
   * Begins from an earlier fit's estimates or {@link Posterior#rows}, of which the first 128 are
   * tried. Differential evolution is then left out, unless a coarse sample of the ranges leads to a
   * better fit. Columns that are not free are ignored.
   *
   * @throws BadInputException if there are no rows, or a column is no input of the model
   */
  public Fit start(ParameterRows rows) {
    List<String> names = rows.names().stream().map(model::inputName).toList();
    List<Map<String, Double>> read = new ArrayList<>();
    double[] values = new double[names.size()];
    for (var cursor = rows.open(); read.size() < MAX_STARTS && cursor.next(values); ) {
      Map<String, Double> row = new HashMap<>();
      for (int j = 0; j < values.length; j++) {
        row.put(names.get(j), values[j]);
      }
      read.add(row);
    }
    require(!read.isEmpty(), "there is no row to start from");
    return changed(copy -> copy.starts = List.copyOf(read));
  }

  /** Sets what to minimise: {@link Loss#SQUARES} by default. A series may have its own. */
  public Fit loss(Loss loss) {
    return changed(copy -> copy.loss = loss);
  }

  /**
   * Weighs each series of a least-squares fit by its own estimated noise, so that a large series
   * does not drown a small one. Series with other losses, or with different ones, are always
   * weighed so.
   */
  public Fit separateNoise() {
    return changed(copy -> copy.separateNoise = true);
  }

  /** Sets when the model starts: by default at the start of its own span, or at 0. */
  public Fit from(double start) {
    require(Double.isFinite(start), "the start must be finite, but is " + start);
    return changed(copy -> copy.from = start);
  }

  /** Leaves out the observations after this time. */
  public Fit until(double end) {
    require(!Double.isNaN(end), "the end must be a number");
    return changed(copy -> copy.until = end);
  }

  /** Sets the level of the intervals, and of a posterior's bands: 0.95 by default. */
  public Fit level(double level) {
    require(level >= 0.1 && level < 1, "the level must be from 0.1 to below 1, such as 0.95");
    return changed(copy -> copy.level = level);
  }

  /** Sets the seed of the search and of the sampler, which is 0 by default. */
  public Fit seed(long seed) {
    return changed(copy -> copy.seed = seed);
  }

  /**
   * Sets how many candidates a generation has: by default 64 for each free value, at least 128. It
   * is also the number of the sampler's chains, kept within 32 to 1,024, which is otherwise 128.
   */
  public Fit population(int size) {
    require(size >= 8 && size <= 100_000, "the population must be from 8 to 100,000");
    return changed(copy -> copy.population = OptionalInt.of(size));
  }

  /** Limits the generations of the search, which stops earlier if it converges: 300 by default. */
  public Fit generations(int max) {
    require(max >= 0, "the number of generations must be 0 or more");
    return changed(copy -> copy.generations = max);
  }

  /**
   * Sets the solver's settings for the global search. The refinement and the intervals use a
   * hundredth of the tolerances, or half a fixed step. Unless a limit on adaptive steps is set,
   * each candidate gets 20,000.
   */
  public Fit settings(SolverSettings settings) {
    return changed(copy -> copy.settings = settings);
  }

  /**
   * Fits the model.
   *
   * @throws BadInputException if the observations cannot be used
   * @throws lagwise.solver.ComputationException if no candidate reaches the last observation
   */
  public FitResult run() {
    require(!series.isEmpty(), "a fit needs a series of observations");
    require(!ranges.isEmpty(), "a fit needs a free parameter or initial value");
    return new Fitter(this).run();
  }

  List<Loss> losses() {
    return series.stream().map(one -> one.loss().orElse(loss)).toList();
  }

  private Fit changed(Consumer<Fit> change) {
    try {
      Fit copy = (Fit) clone();
      change.accept(copy);
      return copy;
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }

  private static <T> List<T> append(List<T> list, T last) {
    return Stream.concat(list.stream(), Stream.of(last)).toList();
  }
}
