package lagwise.analysis.stability.internal.equations;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.kernel.spi.expr.Interpreter;
import lagwise.solver.spi.system.Event;

/** Periodic equations at given parameter values, and the check that they do repeat. */
final class PeriodicCoefficients {
  /** How far the equations may differ after each period, as a share of their size. */
  private static final double TOLERANCE = 1e-6;

  /** How many periods later the first one is compared. */
  private static final int[] SHIFTS = {1, 2, 3, 4, 5, 7, 10, 100};

  /** How many periods are searched for changes that the first one does not show. */
  private static final int MAX_SEARCHED = 400;

  private static final double GOLDEN = (Math.sqrt(5) - 1) / 2;

  /** A time and its weight in a mean. */
  record Sample(double time, double weight) {}

  final PeriodicEquations periodic;
  final DifferentiableEquations equations;
  final double start;
  final double period;
  private final double[] inputs;

  /** Takes the inputs and the model's start. */
  PeriodicCoefficients(PeriodicEquations periodic, double[] inputs) {
    this.periodic = periodic;
    this.inputs = inputs;
    equations = periodic.equations;
    start = equations.snapshot.time;
    period = periodic.period.evaluate(inputs)[0];
    require(
        period > 0 && Double.isFinite(period),
        "the period must be positive and finite, but is {period:7}",
        period);
    Optional<Event> event = equations.snapshot.laterEvent(Arrays.copyOf(inputs, inputs.length - 1));
    if (event.isPresent()) {
      throw new NotPeriodicException(
          equations,
          "its event '{event}' fires after t = {time}, and {} takes no events; write what repeats"
              + " with 'if' and 'mod', or begin after the last event with {}",
          event.get().label(),
          start,
          Setting.PERIOD,
          Setting.FROZEN_TIME);
    }
  }

  /** Returns the arguments of the equations, with x at every lag or one x after another. */
  double[] arguments(double time, double[] x) {
    int width = equations.lags.count() * equations.size;
    double[] arguments = Arrays.copyOf(inputs, inputs.length + 1 + width);
    arguments[inputs.length] = time;
    for (int i = 0; i < width; i += x.length) {
      System.arraycopy(x, 0, arguments, inputs.length + 1 + i, x.length);
    }
    return arguments;
  }

  /** Returns a time in every smooth piece. The weights are irregular, so that no term cancels. */
  List<Sample> samples(double[] x) {
    return samples(new CoefficientMesh(this, x, start));
  }

  private List<Sample> samples(CoefficientMesh mesh) {
    List<Sample> samples = new ArrayList<>();
    double[] ends = mesh.breakpoints();
    for (int i = 1; i < ends.length; i++) {
      double width = ends[i] - ends[i - 1];
      double time = mesh.time(ends[i - 1] + GOLDEN * width);
      samples.add(new Sample(time, width * (0.75 + i * GOLDEN % 1 / 2)));
    }
    return samples;
  }

  /** Refuses equations that do not repeat, at an equilibrium x or at a point beside it. */
  void requireRepetition(CoefficientMesh mesh, double[] x, double[] scales) {
    double[] beside =
        Numerics.vector(
            equations.lags.count() * x.length,
            i -> x[i % x.length] + 0.1 * scales[i % x.length] * ((i + 1) * GOLDEN % 1));
    List<Sample> first = samples(mesh);
    for (int shift : SHIFTS) {
      first.forEach(sample -> compare(sample.time(), shift, beside, x));
    }
    double early = first.get(0).time();
    double[] before = periodic.cycles.evaluate(arguments(early, x));
    double[] after = periodic.cycles.evaluate(arguments(early + period, x));
    double slowest = 1;
    for (int i = 0; i < before.length; i++) {
      double cycles = Math.abs(after[i] - before[i]);
      slowest = cycles > TOLERANCE ? Math.max(slowest, 1 / cycles) : slowest;
    }
    for (int shift = 1; shift < Math.min(MAX_SEARCHED, slowest - 0.01); shift++) {
      for (Sample sample : samples(new CoefficientMesh(this, x, start + shift * period))) {
        compare(sample.time() - shift * period, shift, beside, x);
      }
    }
    Interpreter switches = periodic.singleSwitches;
    if (!Arrays.equals(
        switches.evaluate(arguments(early, x)),
        switches.evaluate(arguments(start + 1e12 * period, x)))) {
      throw new NotPeriodicException(
          equations,
          "a switch or an input table changes after t = {time} without repeating; wrap its time in"
              + " 'mod', or begin after the change with {}",
          start,
          Setting.FROZEN_TIME);
    }
  }

  private void compare(double time, int shift, double[] beside, double[] x) {
    double later = time + shift * period;
    double tolerance = TOLERANCE * shift;
    int row = firstDifference(equations.rhs, equations.magnitudes, time, later, beside, tolerance);
    Message what = row < 0 ? null : Message.of("the equation of {state}", equations.names.get(row));
    if (what == null
        && firstDifference(periodic.coefficients, periodic.magnitudes, time, later, x, tolerance)
            >= 0) {
      what = Message.of("a coefficient or a delay");
    }
    if (what != null) {
      throw new NotPeriodicException(
          equations,
          "it does not have the period {period:7}: {} differs between t = {time:7} and {later:7}",
          period,
          what,
          time,
          later);
    }
  }

  /** A difference also passes if an error of that tolerance in the time would explain it. */
  private int firstDifference(
      Interpreter function,
      Interpreter magnitudes,
      double time,
      double later,
      double[] x,
      double tolerance) {
    double[] before = function.evaluate(arguments(time, x));
    double[] after = function.evaluate(arguments(later, x));
    for (int i = 0; i < before.length; i++) {
      double gap = Math.abs(after[i] - before[i]);
      if (gap > tolerance * Math.abs(before[i])) {
        double moved = function.evaluate(arguments(time + tolerance * period / 4, x))[i];
        if (gap
            > Math.abs(moved - before[i]) + 1e-12 * magnitudes.evaluate(arguments(time, x))[i]) {
          return i;
        }
      }
    }
    return -1;
  }
}
