package lagwise.analysis.internal.ensemble;

import static java.util.Comparator.comparingDouble;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import lagwise.analysis.ErrorEstimate;
import lagwise.analysis.ErrorEstimate.Difference;
import lagwise.analysis.internal.sampling.Hash;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;
import lagwise.solver.Vectors;
import lagwise.solver.internal.run.MemberSource;
import lagwise.solver.internal.run.Reducer;

/** Estimates the global error by solving some members again with a much tighter tolerance. */
public final class ErrorCheck {
  private static final int SAMPLE = 32;
  private static final double TIGHTENING = 1e-4;
  private static final double LOOSEST_REFERENCE = 1e-10;
  private static final double TIGHTEST_REFERENCE = 1e-14;

  /** Tolerances bound each step's error, and a sound run adds up a few dozen of those. */
  private static final double FAR_ABOVE = 100;

  private static final class Solved {
    private Status status = Status.OK;
    private int reached;
    private double[] series = {};
    private double[] measures = {};
  }

  private final Times asked;
  private final MemberRunner plain;
  private final MemberRunner precise;
  private final Map<String, Difference> worst = new LinkedHashMap<>();
  private final List<String> disagreements = new ArrayList<>();

  private ErrorCheck(MemberRunner runner) {
    asked = runner.times();
    SolverSettings settings = runner.settings().withThreads(1).withVectors(Vectors.OFF);
    plain = runner.with(settings, withRoundTimes(asked));
    precise = runner.with(tightened(settings), plain.times());
  }

  public static ErrorEstimate of(MemberRunner runner, Population population) {
    long[] numbers =
        LongStream.range(0, Math.min(SAMPLE, population.size()))
            .map(i -> population.first() + Hash.permute(0, i, population.size()))
            .sorted()
            .toArray();
    double[][] inputs = population.inputs(numbers);
    ErrorCheck check = new ErrorCheck(runner);
    for (int i = 0; i < numbers.length; i++) {
      check.compare(numbers[i], solve(check.plain, inputs[i]), solve(check.precise, inputs[i]));
    }
    List<Difference> differences =
        check.worst.values().stream()
            .sorted(comparingDouble(Difference::ratio).reversed())
            .toList();
    return new ErrorEstimate(
        numbers.length, check.precise.settings().rtol(), differences, check.warnings(differences));
  }

  // A few output times say little of how large a state gets.
  private static Times withRoundTimes(Times times) {
    Times round = Times.span(times.from(), times.until());
    if (times.count() >= round.count()) {
      return times;
    }
    DoubleStream both =
        DoubleStream.concat(Arrays.stream(times.toArray()), Arrays.stream(round.toArray()));
    return Times.at(times.from(), times.until(), both.toArray());
  }

  /** Returns settings whose error is far below that of these. */
  public static SolverSettings tightened(SolverSettings settings) {
    double rtol =
        Math.max(TIGHTEST_REFERENCE, Math.min(LOOSEST_REFERENCE, settings.rtol() * TIGHTENING));
    return tightened(settings, rtol, Math.min(1, rtol / settings.rtol()));
  }

  /** Returns adaptive {@code dop853} at this rtol, with every atol multiplied by the factor. */
  public static SolverSettings tightened(SolverSettings settings, double rtol, double factor) {
    SolverSettings tight =
        settings
            .withMethod(Method.DOP853)
            .withAdaptiveStep()
            .withRtol(rtol)
            .withAtol(settings.atol() * factor)
            .withMaxSteps(Math.max(settings.maxSteps(), SolverSettings.defaults().maxSteps()));
    for (String state : settings.stateAtol().keySet()) {
      tight = tight.withAtol(state, settings.atol(state) * factor);
    }
    return tight;
  }

  private static Solved solve(MemberRunner runner, double[] inputs) {
    Solved solved = new Solved();
    int cells = runner.times().count() * runner.series().size();
    Reducer<?> keep =
        Reducer.inOrder(
            batch -> {
              solved.status = batch.status(0);
              solved.reached = batch.reached(0);
              solved.series = Arrays.copyOf(batch.series(), cells);
              solved.measures = Arrays.copyOf(batch.measures(), runner.measures().size());
            });
    runner.run(new Members(0, 1, () -> MemberSource.of(inputs)), List.of(keep), (done, all) -> {});
    return solved;
  }

  private void compare(long member, Solved found, Solved reference) {
    if (found.status != reference.status) {
      disagreements.add(
          (plain.inputs().isEmpty() ? "the solve" : "member " + member)
              + " ended as "
              + found.status.label()
              + ", but as "
              + reference.status.label()
              + " at the tighter tolerance");
    }
    int column = 0;
    for (String name : plain.series().keySet()) {
      compareSeries(member, name, column++, found, reference);
    }
    if (!found.status.isFailure() && !reference.status.isFailure()) {
      int index = 0;
      for (String name : plain.measures().keySet()) {
        double exact = reference.measures[index];
        double error = distance(found.measures[index++], exact);
        note(new Difference(name, member, OptionalDouble.empty(), error, tolerance(name, exact)));
      }
    }
  }

  private void compareSeries(long member, String name, int column, Solved found, Solved reference) {
    double size = 0;
    double largest = 0;
    OptionalDouble when = OptionalDouble.empty();
    int next = 0;
    for (int time = 0; time < Math.min(found.reached, reference.reached); time++) {
      int cell = time * plain.series().size() + column;
      double exact = reference.series[cell];
      size = Double.isFinite(exact) ? Math.max(size, Math.abs(exact)) : size;
      if (next < asked.count() && asked.get(next) == plain.times().get(time)) {
        double error = distance(found.series[cell], exact);
        if (error >= largest) {
          largest = error;
          when = OptionalDouble.of(asked.get(next));
        }
        next++;
      }
    }
    if (when.isPresent()) {
      note(new Difference(name, member, when, largest, tolerance(name, size)));
    }
  }

  private double tolerance(String name, double size) {
    SolverSettings settings = plain.settings();
    return settings.atol(name) + (Double.isFinite(size) ? settings.rtol() * Math.abs(size) : 0);
  }

  private static double distance(double a, double b) {
    if (Double.compare(a, b) == 0) {
      return 0;
    }
    return Double.isNaN(a - b) ? Double.POSITIVE_INFINITY : Math.abs(a - b);
  }

  private void note(Difference difference) {
    worst.merge(difference.variable(), difference, (a, b) -> b.ratio() > a.ratio() ? b : a);
  }

  private List<String> warnings(List<Difference> differences) {
    List<String> warnings = new ArrayList<>(disagreements.stream().limit(3).toList());
    if (!differences.isEmpty() && differences.get(0).ratio() > FAR_ABOVE) {
      warnings.add(
          "the error of "
              + differences.get(0).variable()
              + " is far above the tolerance: "
              + (plain.settings().step().isPresent()
                  ? "shorten the step, or let the method choose it"
                  : "tighten rtol and atol")
              + ". If that does not help, the solution is chaotic or otherwise very sensitive,"
              + " and only its statistics can be trusted");
    }
    if (precise.settings().rtol() > plain.settings().rtol() / 50) {
      warnings.add("rtol is too near the rounding error for the second solve to be much better");
    }
    return List.copyOf(warnings);
  }
}
