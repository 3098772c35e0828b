package lagwise.analysis.chaos;

import static lagwise.solver.BadInputException.require;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import lagwise.analysis.Ensemble;
import lagwise.analysis.Levels;
import lagwise.analysis.Progress;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Interpreter;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.Model;
import lagwise.models.spi.Definition;
import lagwise.models.spi.Inputs;
import lagwise.solver.BadInputException;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.Vectors;

/**
 * Computes a model's leading Lyapunov exponents. Immutable: each setting returns a changed copy.
 *
 * <pre>{@code
 * Exponents found = Lyapunov.of(Model.builtIn("mackey-glass")).count(2).run(1000, 5000);
 * double largest = found.points().get(0).exponents().get(0).value();
 * }</pre>
 *
 * <p>It solves the tangent equations with repeated orthonormalisation (Benettin, Galgani, Giorgilli
 * and Strelcyn 1980, Meccanica 15, 9-30). With delays, a tangent vector is a function over the
 * longest delay (Farmer 1982, Physica D 4, 366-393). A sweep runs as one ensemble, with the same
 * bits for any thread count. Memory does not grow with the span.
 */
public final class Lyapunov {
  private static final int DEFAULT_COUNT = 3;
  private static final int MAX_EXPONENTS = 100;
  private static final int MAX_STATES = 5000;
  private static final int MAX_POINTS = 250_000;

  /** SIMD code repays its warm-up if a sweep's members together span this many delays. */
  private static final double MIN_DELAYS_FOR_SIMD = 200_000;

  private static final int MIN_POINTS_FOR_SIMD = 16;

  private final Definition definition;
  private final boolean hasDelays;
  private final Ensemble ensemble;
  private final List<Levels> levels;
  private final int count;

  private Lyapunov(Ensemble ensemble, boolean hasDelays, List<Levels> levels, int count) {
    definition = Definition.of(ensemble.model());
    this.ensemble = ensemble;
    this.hasDelays = hasDelays;
    this.levels = levels;
    this.count = count;
  }

  /**
   * Prepares to compute three exponents, or all if the model has fewer.
   *
   * @throws BadInputException if the model has no smooth tangent equations: if it has noise, a
   *     delayed derivative, a switch or event on a state, or a right-hand side in Java
   */
  public static Lyapunov of(Model model) {
    Definition definition = Definition.of(model);
    new LyapunovPreconditions(definition).check();

    boolean hasDelays =
        Exprs.postOrder(definition.dynamics()).stream()
            .anyMatch(node -> Delays.readsThePast(node) && DirectionalDerivative.readsState(node));
    int count =
        hasDelays ? DEFAULT_COUNT : Math.min(DEFAULT_COUNT, definition.system().states().size());
    return new Lyapunov(Ensemble.of(model), hasDelays, List.of(), count);
  }

  /** Sets how many exponents to compute: up to 100, or without delays the number of states. */
  public Lyapunov count(int exponents) {
    int states = definition.system().states().size();
    require(
        exponents >= 1 && exponents <= MAX_EXPONENTS,
        "the number of exponents must be from 1 to 100, but is " + exponents);
    require(
        hasDelays || exponents <= states,
        "a model without delays has one exponent for each state, and so only " + states);
    return new Lyapunov(ensemble, hasDelays, levels, exponents);
  }

  /** Sweeps a parameter or an initial value. Several form a grid, the last varying fastest. */
  public Lyapunov vary(String name, Levels values) {
    List<Levels> all = Stream.concat(levels.stream(), Stream.of(values)).toList();
    return new Lyapunov(ensemble.vary(name, values), hasDelays, all, count);
  }

  /** Sets how to solve. The tangents are held to the same relative tolerance as the states. */
  public Lyapunov settings(SolverSettings settings) {
    return new Lyapunov(ensemble.settings(settings), hasDelays, levels, count);
  }

  /** Computes the exponents as averages between two times, solving from the model's start. */
  public Exponents run(double after, double until) {
    return run(Times.span(definition.defaultStart(), until), after, (done, total) -> {});
  }

  /**
   * Computes the exponents as averages from the end of a transient to the end of a span, whose
   * output times are not used.
   *
   * @throws BadInputException unless the transient ends inside the span, and at least the longest
   *     delay after its start
   */
  public Exponents run(Times span, double after, Progress progress) {
    require(
        after >= span.from() && after < span.until(),
        "the transient must end inside the span, but ends at {after}",
        after);
    require(
        (count + 1L) * definition.system().states().size() <= MAX_STATES,
        "the states and their tangents may be 5,000 at most; ask for fewer exponents");
    double points = levels.stream().mapToDouble(Levels::count).reduce(1, (a, b) -> a * b);
    require(points <= MAX_POINTS, "a sweep may have 250,000 points at most; use a coarser grid");
    // Validate the original model first, so that an error does not mention the tangents.
    ensemble.times(span).size();

    Times blocks = ExponentEstimator.blocks(span, after);
    TangentModel tangents = new TangentModel(definition, count, blocks);
    double[] maxDelays = maxDelays(tangents.maxDelay, (int) points, span.from());
    double longest = Arrays.stream(maxDelays).max().orElseThrow();
    String unbounded = "its delays have no known bound; add a line such as 'maxdelay 10'";
    new LyapunovPreconditions(definition).refuseIf(!Double.isFinite(longest), unbounded);
    require(
        after >= span.from() + longest,
        "the transient must outlast the longest delay, so it cannot end at {after}; end it well"
            + " after t = {earliest}",
        after,
        span.from() + longest);

    Ensemble extended =
        Ensemble.of(tangents.definition.model())
            .columns(tangents.outputNames())
            .times(blocks)
            .settings(settings(tangents, points, (span.until() - span.from()) / longest))
            .onProgress(progress);
    List<String> names = ensemble.inputNames();
    for (int i = 0; i < names.size(); i++) {
      extended = extended.vary(names.get(i), levels.get(i));
    }
    boolean isWholeSpectrum = !hasDelays && count == definition.system().states().size();
    ExponentEstimator estimator =
        new ExponentEstimator(names, count, isWholeSpectrum, blocks, maxDelays);
    return estimator.result(extended.forEach(estimator::add));
  }

  /** Returns the longest delay at each point. */
  private double[] maxDelays(Expr maxDelay, int points, double start) {
    List<Expr> arguments = Inputs.variables(definition.system());
    arguments.add(Variable.START);
    Interpreter interpreter = new Interpreter(arguments, List.of(maxDelay));
    List<Integer> inputs = ensemble.inputNames().stream().map(definition::inputIndex).toList();
    double[] maxDelays = new double[points];
    for (int point = 0; point < points; point++) {
      Map<Integer, Double> given = new HashMap<>();
      long stride = points;
      for (int i = 0; i < inputs.size(); i++) {
        stride /= levels.get(i).count();
        given.put(inputs.get(i), levels.get(i).get(point / stride % levels.get(i).count()));
      }
      double[] values = Arrays.copyOf(definition.inputValues(given, start), arguments.size());
      values[values.length - 1] = start;
      maxDelays[point] = interpreter.evaluate(values)[0];
    }
    return maxDelays;
  }

  private SolverSettings settings(TangentModel tangents, double points, double delaysSpanned) {
    SolverSettings settings = ensemble.settings();
    double atol = settings.rtol() * StrictMath.exp(-ExponentEstimator.MAX_LOG_CHANGE);
    for (String name : tangents.tangentNames()) {
      settings = settings.withAtol(name, atol);
    }
    boolean isLong = points >= MIN_POINTS_FOR_SIMD && points * delaysSpanned >= MIN_DELAYS_FOR_SIMD;
    boolean turnsOn = isLong && settings.vectors() == Vectors.AUTO;
    return turnsOn ? settings.withVectors(Vectors.ON) : settings;
  }
}
