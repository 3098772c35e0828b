package lagwise.analysis.generated;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;
import java.util.function.DoubleUnaryOperator;
import lagwise.models.InputTables;
import lagwise.models.Model;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;

/**
 * A random model with known answers, made from a seed. It joins up to three {@link Part}s, which
 * know nothing of each other, so each one's answers also show that the others change nothing.
 *
 * <p>Parts are written in the dimensionless time {@code s}, from 0 to {@link #span}, and in
 * multiples of the amplitude {@code A}. The problem gives them random units and a random start.
 */
final class Problem {
  /** Adds equations and their answers. To cover a new feature, add one to {@link #PARTS}. */
  interface Part {
    /** Every name that it declares ends in the suffix, which the text writes as {@code $}. */
    void addTo(Problem problem);
  }

  /**
   * A column's exact value, in units of A.
   *
   * @param exact of s; NaN where it is not known, or is too near a jump
   * @param size its largest magnitude
   */
  record Answer(String column, DoubleUnaryOperator exact, double size) {}

  private static final List<Part> PARTS =
      List.of(
          ManufacturedSolution::addTo,
          ManufacturedSolution::addTo,
          DoseCascade::addTo,
          DoseCascade::addTo,
          PastIntegrals::addTo,
          PiecewiseSolutions::addResets,
          PiecewiseSolutions::addGate,
          PiecewiseSolutions::addNeutralSteps);

  final long seed;
  final double span;
  final double amplitude;
  final SolverSettings settings;
  final List<Answer> answers = new ArrayList<>();
  final Set<String> features = new TreeSet<>();

  private final Random random;
  private final int parts;
  private final double start;
  private final double unit;
  private final double[] outputs;
  private final StringBuilder text = new StringBuilder();
  private final List<double[]> schedule = new ArrayList<>();
  private String suffix = "";

  Problem(long seed) {
    this.seed = seed;
    // Random's first draws are alike for neighbouring seeds.
    random = new Random(new SplittableRandom(seed).nextLong());
    span = uniform(5, 25);
    unit = oneOf(1.0, 1.0, 1e-3, 1 / 365.0, 40.0, 86_400.0);
    start = oneOf(0.0, 0.0, 2020.0, -7 * unit, 1000 * unit);
    amplitude = oneOf(1.0, 1.0, 1e-6, 1e6);
    settings = drawSettings();
    outputs = new double[] {uniform(0, 0.3) * span, uniform(0.3, 1) * span, span};
    line("param t0 = %s, T = %s, A = %s, spare = 0", start, unit, amplitude);
    line("s = (t - t0)/T");
    parts = oneOf(1, 1, 1, 2, 2, 3);
    for (int part = parts; part > 0; part--) {
      suffix = "_" + part;
      PARTS.get(random.nextInt(PARTS.size())).addTo(this);
    }
  }

  private SolverSettings drawSettings() {
    double rtol = oneOf(1e-5, 1e-6, 1e-6, 1e-8);
    SolverSettings adaptive =
        SolverSettings.defaults()
            .withRtol(rtol)
            .withAtol(1e-3 * rtol * amplitude)
            .withMaxSteps(1_000_000);
    return switch (random.nextInt(10)) {
      case 0 -> adaptive.withMethod(Method.BS3).withRtol(Math.max(rtol, 1e-6));
      case 1 -> adaptive.withMethod(Method.DOP853);
      case 2, 3 -> adaptive.withMethod(Method.STIFF);
      case 4 ->
          adaptive
              .withMethod(oneOf(Method.RK4, Method.RK4, Method.HEUN))
              .withStep(unit * span / uniform(500, 4000));
      default -> adaptive;
    };
  }

  /** Returns whether there is one part, which may then be large without making the problem slow. */
  boolean isSingle() {
    return parts == 1;
  }

  /** Returns whether the settings can cope with stiff equations. */
  boolean mayBeStiff() {
    return settings.method() == Method.STIFF || settings.switchesWhenStiff();
  }

  /** Returns whether the rounding of the time leaves a change at this rate within rtol. */
  boolean resolves(double rate) {
    return rate * Math.ulp(time(span)) / unit < settings.rtol();
  }

  /** Returns the fastest rate, in units of 1/s, that is not stiff or unstable. */
  double fastestRate() {
    return settings.step().isPresent() ? unit / settings.step().getAsDouble() : 3000 / span;
  }

  /** Adds a line of the model. Numbers are put in brackets, so that a sign is safe anywhere. */
  void line(String format, Object... values) {
    text.append(format(format, values).replace("$", suffix)).append('\n');
  }

  static String format(String format, Object... values) {
    return format.formatted(
        Arrays.stream(values).map(one -> one instanceof Double ? "(" + one + ")" : one).toArray());
  }

  /** Adds a state's equation, given its derivative by s in units of A. */
  void equation(String state, String format, Object... values) {
    line("%s' = A/T*(%s)", state, format(format, values));
  }

  void answer(String column, double size, DoubleUnaryOperator exact) {
    answers.add(new Answer(column.replace("$", suffix), exact, size));
  }

  void feature(String name) {
    features.add(name);
  }

  /** Returns whether the one schedule was still free, and now has rows at these values of s. */
  boolean claimSchedule(double[] moments) {
    if (!schedule.isEmpty()) {
      return false;
    }
    Arrays.stream(moments).forEach(s -> schedule.add(new double[] {time(s)}));
    return true;
  }

  double uniform(double low, double high) {
    return low + (high - low) * random.nextDouble();
  }

  double logUniform(double low, double high) {
    return low * StrictMath.pow(high / low, random.nextDouble());
  }

  int below(int bound) {
    return random.nextInt(bound);
  }

  boolean chance(double probability) {
    return random.nextDouble() < probability;
  }

  @SafeVarargs
  final <V> V oneOf(V... values) {
    return values[random.nextInt(values.length)];
  }

  Model model() {
    return Model.parse(
        text.toString(),
        "problem " + seed,
        new InputTables() {
          @Override
          public List<Row> read(String file, String timeColumn, String valueColumn) {
            return List.of(new Row(time(-span), 0), new Row(time(0), 1), new Row(time(span), 3));
          }

          @Override
          public List<String> columns(String file) {
            return List.of("time");
          }

          @Override
          public List<double[]> schedule(String file, String timeColumn, List<String> values) {
            return schedule;
          }
        });
  }

  Times times() {
    return Times.at(start, time(span), Arrays.stream(outputs).map(this::time).toArray());
  }

  /** Returns s at an output time. */
  double output(int row) {
    return outputs[row];
  }

  private double time(double s) {
    return start + unit * s;
  }

  @Override
  public String toString() {
    return "problem %d %s, %s, rtol %s, atol %s, step %s, at %s%n%s"
        .formatted(
            seed,
            features,
            settings.switchesWhenStiff() ? "default method" : settings.method(),
            settings.rtol(),
            settings.atol(),
            settings.step(),
            Arrays.toString(times().toArray()),
            text);
  }
}
