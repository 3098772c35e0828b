package lagwise.analysis.chaos;

import static lagwise.solver.BadInputException.require;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import lagwise.analysis.Ensemble;
import lagwise.analysis.Levels;
import lagwise.analysis.Progress;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Interpreter;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.Model;
import lagwise.models.internal.check.CheckedModel;
import lagwise.models.spi.Definition;
import lagwise.models.spi.Inputs;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.Vectors;

/**
 * Finds a model's leading Lyapunov exponents, by solving it with its tangent equations. Immutable:
 * each setting returns a changed copy.
 *
 * <p>A sweep runs as one ensemble, and its results are the same bits on any threads. Memory does
 * not grow with the span. A model that cannot be taken is refused with a {@link
 * lagwise.solver.BadInputException}.
 */
public final class Lyapunov {
  private static final int USUAL_COUNT = 3;
  private static final int MAX_EXPONENTS = 100;
  private static final int MAX_STATES = 5000;
  private static final int MAX_POINTS = 250_000;

  /** A sweep repays the vectors' warm-up if its members together span so many delays. */
  private static final double DELAYS_WORTH_VECTORS = 200_000;

  private static final int POINTS_WORTH_VECTORS = 16;

  private final Definition definition;
  private final boolean hasDelays;
  private Ensemble ensemble;
  private List<Levels> levels = List.of();
  private int count;

  private Lyapunov(Ensemble ensemble, boolean hasDelays) {
    definition = Definition.of(ensemble.model());
    this.ensemble = ensemble;
    this.hasDelays = hasDelays;
    count = hasDelays ? USUAL_COUNT : Math.min(USUAL_COUNT, definition.system().states().size());
  }

  /** Prepares to find three exponents, or all if the model has fewer. */
  public static Lyapunov of(Model model) {
    Definition definition = Definition.of(model);
    Suitability.require(definition);
    List<Expr> running = CheckedModel.running(definition.system(), Map.of());
    boolean hasDelays =
        Exprs.postOrder(running).stream()
            .anyMatch(node -> Delays.readsThePast(node) && Linearised.readsState(node));
    return new Lyapunov(Ensemble.of(model), hasDelays);
  }

  /** Sets how many exponents to find. */
  public Lyapunov count(int exponents) {
    int states = definition.system().states().size();
    require(
        exponents >= 1 && exponents <= MAX_EXPONENTS,
        "the number of exponents must be from 1 to 100, but is " + exponents);
    require(
        hasDelays || exponents <= states,
        "a model without delays has one exponent for each state, and so only " + states);
    return changed(copy -> copy.count = exponents);
  }

  /** Varies a parameter, or a state's initial value. Several cross, the last fastest. */
  public Lyapunov vary(String name, Levels values) {
    return changed(
        copy -> {
          copy.ensemble = ensemble.vary(name, values);
          copy.levels = Stream.concat(levels.stream(), Stream.of(values)).toList();
        });
  }

  /** Sets how to solve. The tangents are held to the same relative tolerance as the states. */
  public Lyapunov settings(SolverSettings settings) {
    return changed(copy -> copy.ensemble = ensemble.settings(settings));
  }

  /** Solves from the model's start, and averages between two times. */
  public Exponents run(double after, double until) {
    return run(Times.span(definition.defaultStart(), until), after, (done, total) -> {});
  }

  /**
   * Solves over a span, whose output times are not used.
   *
   * @param after where the transient ends, which must be at least the longest delay after the start
   */
  public Exponents run(Times span, double after, Progress progress) {
    require(
        after >= span.from() && after < span.until(),
        "the transient must end inside the span, but ends at " + MessageFormats.number(after));
    require(
        (count + 1L) * definition.system().states().size() <= MAX_STATES,
        "the states and their tangents may be 5,000 at most; ask for fewer exponents");
    double points = levels.stream().mapToDouble(Levels::count).reduce(1, (a, b) -> a * b);
    require(points <= MAX_POINTS, "a sweep may have 250,000 points at most; use a coarser grid");
    // Names what is wrong with the values or the settings before the tangents can confuse that.
    ensemble.times(span).size();

    Times blocks = Averages.blocks(span, after);
    TangentModel tangents = new TangentModel(definition, count, blocks);
    double[] reaches = reaches(tangents.reach, (int) points, span.from());
    double longest = Arrays.stream(reaches).max().orElseThrow();
    requireOutOfReach(longest, span.from(), after);

    Ensemble wider =
        Ensemble.of(tangents.definition.model())
            .columns(tangents.outputNames())
            .times(blocks)
            .settings(settings(tangents, points, (span.until() - span.from()) / longest))
            .onProgress(progress);
    List<String> names = ensemble.inputNames();
    for (int i = 0; i < names.size(); i++) {
      wider = wider.vary(names.get(i), levels.get(i));
    }
    boolean areAll = !hasDelays && count == definition.system().states().size();
    Averages averages = new Averages(names, count, areAll, blocks, reaches);
    return averages.result(wider.forEach(averages::add));
  }

  /** Returns the longest delay at each point. */
  private double[] reaches(Expr reach, int points, double start) {
    List<Expr> arguments = Inputs.variables(definition.system());
    arguments.add(Variable.START);
    Interpreter interpreter = new Interpreter(arguments, List.of(reach));
    List<Integer> inputs = ensemble.inputNames().stream().map(definition::inputIndex).toList();
    double[] reaches = new double[points];
    for (int point = 0; point < points; point++) {
      Map<Integer, Double> given = new HashMap<>();
      long stride = points;
      for (int i = 0; i < inputs.size(); i++) {
        stride /= levels.get(i).count();
        given.put(inputs.get(i), levels.get(i).get(point / stride % levels.get(i).count()));
      }
      double[] values = Arrays.copyOf(definition.inputValues(given, start), arguments.size());
      values[values.length - 1] = start;
      reaches[point] = interpreter.evaluate(values)[0];
    }
    return reaches;
  }

  private void requireOutOfReach(double longest, double start, double after) {
    if (!Double.isFinite(longest)) {
      throw Suitability.refusal(
          definition, "its delays have no known bound; add a line such as 'maxdelay 10'");
    }
    require(
        after >= start + longest,
        "the transient must outlast the longest delay, so it cannot end at "
            + MessageFormats.number(after)
            + "; end it well after t = "
            + MessageFormats.number(start + longest));
  }

  private SolverSettings settings(TangentModel tangents, double points, double delaysSpanned) {
    SolverSettings settings = ensemble.settings();
    double atol = settings.rtol() * StrictMath.exp(-Averages.MAX_CHANGE);
    for (String name : tangents.tangentNames()) {
      settings = settings.withAtol(name, atol);
    }
    boolean isLong =
        points >= POINTS_WORTH_VECTORS && points * delaysSpanned >= DELAYS_WORTH_VECTORS;
    return isLong && settings.vectors() == Vectors.AUTO
        ? settings.withVectors(Vectors.ON)
        : settings;
  }

  private Lyapunov changed(Consumer<Lyapunov> change) {
    Lyapunov copy = new Lyapunov(ensemble, hasDelays);
    copy.levels = levels;
    copy.count = count;
    change.accept(copy);
    return copy;
  }
}
