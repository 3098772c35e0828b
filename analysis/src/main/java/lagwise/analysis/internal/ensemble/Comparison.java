package lagwise.analysis.internal.ensemble;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import lagwise.analysis.ErrorEstimate.Difference;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;

/** Compares members with far more precise solves of them, and words the worst that it finds. */
final class Comparison {
  /** However loose rtol is, an error of this share of a quantity's size is too much. */
  private static final double MAX_SHARE = 0.1;

  /** So is this share of a state that atol leaves uncontrolled, down to where it may be noise. */
  private static final double MAX_SHARE_OF_SMALL = 0.01;

  private static final double NOISE_IN_ATOLS = 1e-5;

  /** So many states have their peaks found in one solve. */
  private static final int MAX_PEAKS = 64;

  /** An error beyond its allowance, by so many times. */
  private record Excess(double times, String text) {}

  private final MemberRunner runner;
  private final SolverSettings settings;
  private final double farAbove;
  private final double shift;
  private final DoublePredicate isShown;

  /** Which of the series are states. */
  private final boolean[] states;

  private final Map<String, Difference> differences = new LinkedHashMap<>();
  private Excess worst = new Excess(1, "");

  /**
   * Starts with no members.
   *
   * @param farAbove how many tolerances of error draw a warning
   * @param shift a value also counts as right if the precise solve has it at an output time within
   *     this share of the elapsed time, since a jump may fall on either side
   * @param isShown the times at which an error matters; the others tell sizes and onsets
   */
  Comparison(MemberRunner runner, double farAbove, double shift, DoublePredicate isShown) {
    this.runner = runner;
    this.farAbove = farAbove;
    this.shift = shift;
    this.isShown = isShown;
    settings = runner.settings();
    states = new boolean[runner.series().size()];
    int column = 0;
    for (String name : runner.series().keySet()) {
      states[column++] = !runner.definition().outputs().containsKey(name);
    }
  }

  /** Returns the worst difference of each quantity, the worst of all first. */
  List<Difference> differences() {
    return differences.values().stream()
        .sorted(Comparator.comparingDouble(Difference::ratio).reversed())
        .toList();
  }

  Optional<String> warning() {
    return Optional.of(worst.text).filter(text -> !text.isEmpty());
  }

  /** Compares a member's results with a second solve that has at least the same output times. */
  void add(long member, double[] inputs, Sample.Solved found, Sample.Solved precise) {
    boolean[] small = smallStates(inputs, found, precise);
    int column = 0;
    for (String name : runner.series().keySet()) {
      compareSeries(member, name, column, small[column++], found, precise);
    }
    if (found.outcome.status().isFailure() || precise.outcome.status().isFailure()) {
      return;
    }
    int index = 0;
    for (String name : runner.measures().keySet()) {
      double size = finiteSize(precise.measure(index));
      double error = distance(found.measure(index), precise.measure(index++));
      note(new Difference(name, member, OptionalDouble.empty(), error, tolerance(name, size)));
      double excess = error / allowance(name, size, false);
      if (excess > worst.times) {
        boolean mayTie =
            Exprs.contains(
                Objects.requireNonNull(runner.measures().get(name)), node -> node.is(Op.PEAK_TIME));
        String when = "in the run to t = " + MessageFormats.rounded(found.outcome.time(), 4);
        worst =
            new Excess(
                excess,
                offBy(member, name, error, size)
                    + " "
                    + when
                    + "; "
                    + (mayTie
                        ? "it has no sure value if extremes tie, so give it a window that holds one; or else "
                        : "")
                    + remedy(precise));
      }
    }
  }

  /** Takes note of two solves that end differently, which outweighs any error in a value. */
  void addEndings(long member, Sample.Solved found, Sample.Solved precise) {
    if (found.outcome.status() != precise.outcome.status()) {
      String subject = runner.inputs().isEmpty() ? "the solve" : "member " + member;
      worst =
          new Excess(
              Double.POSITIVE_INFINITY,
              subject
                  + " ended as "
                  + ending(found)
                  + ", but as "
                  + ending(precise)
                  + " when solved more tightly; "
                  + remedy(precise));
    }
  }

  /**
   * Returns which series are states that stay too small for their atol, and are off by more than
   * such a state may be. Sampled sizes can miss a peak, as after a dose, so they are verified.
   */
  private boolean[] smallStates(double[] inputs, Sample.Solved found, Sample.Solved precise) {
    List<String> names = List.copyOf(runner.series().keySet());
    double[] errors = new double[names.size()];
    List<Integer> suspects = new ArrayList<>();
    for (int column = 0; column < errors.length; column++) {
      for (int row = 0; row < found.reached; row++) {
        errors[column] = Math.max(errors[column], error(found, precise, row, column));
      }
      double size = largest(precise, column);
      if (states[column]
          && errors[column] > allowance(names.get(column), size, true)
          && allowance(names.get(column), size, true) < allowance(names.get(column), size, false)) {
        suspects.add(column);
      }
    }
    boolean[] small = new boolean[errors.length];
    boolean confirmed = false;
    for (int first = 0; first < suspects.size() && !confirmed; first += MAX_PEAKS) {
      List<Integer> some = suspects.subList(first, Math.min(suspects.size(), first + MAX_PEAKS));
      Sample.Solved peaks = peaks(some.stream().map(names::get).toList(), inputs, found);
      for (int i = 0; i < some.size(); i++) {
        int column = some.get(i);
        double peak = finiteSize(peaks.measure(i));
        // The run's peak may itself be the error, and is then no larger than that.
        small[column] = errors[column] > allowance(names.get(column), peak, true);
        confirmed |= small[column];
      }
    }
    return small;
  }

  /** Solves a member as the run did, with the largest magnitudes of some series as its measures. */
  private Sample.Solved peaks(List<String> names, double[] inputs, Sample.Solved found) {
    Map<String, Expr> peaks = new LinkedHashMap<>();
    for (String name : names) {
      // Unlike its magnitude, a state's square has no corners that would end steps.
      Expr state = Objects.requireNonNull(runner.series().get(name));
      Expr square = Expr.apply(Op.PEAK, state.times(state), Variable.START, Variable.END);
      peaks.put(name, Expr.apply(Op.SQRT, square));
    }
    double end = found.outcome.time();
    Times span = Times.at(runner.times().from(), end, end);
    return Sample.solveOne(
        new MemberRunner(
            runner.definition(), runner.inputs(), Map.of(), peaks, settings, span, false),
        inputs);
  }

  private void compareSeries(
      long member,
      String name,
      int column,
      boolean small,
      Sample.Solved found,
      Sample.Solved precise) {
    double size = largest(precise, column);
    double allowance = allowance(name, size, small);
    double onset = Double.NaN;
    double largest = -1;
    double when = Double.NaN;
    int far = 0;
    int furthest = 0;
    for (int row = 0; row < found.reached && precise.rowAt(found.time(row)) >= 0; row++) {
      double error = error(found, precise, row, column);
      onset = error > allowance && Double.isNaN(onset) ? found.time(row) : onset;
      far += error > Math.max(allowance, MAX_SHARE * size) ? 1 : 0;
      furthest = error > error(found, precise, furthest, column) ? row : furthest;
      if (error >= largest
          && (isShown.test(found.time(row)) || precise.outcome.status().isFailure())) {
        largest = error;
        when = found.time(row);
      }
    }
    if (largest >= 0) {
      note(new Difference(name, member, OptionalDouble.of(when), largest, tolerance(name, size)));
    }
    if (largest <= allowance && far > 1) {
      // Solves that have been far apart may both be wrong where they happen to be close.
      largest = error(found, precise, furthest, column);
      when = found.time(furthest);
    }
    if (largest / allowance > worst.times) {
      String since =
          " at t = "
              + MessageFormats.rounded(when, 4)
              + ", and by far more than the tolerance from t = "
              + MessageFormats.rounded(onset, 4);
      worst =
          new Excess(
              largest / allowance,
              offBy(member, name, largest, size) + since + "; " + remedy(precise));
    }
  }

  /** Returns the error in one of the run's rows, or 0 if the second solve did not get there. */
  private double error(Sample.Solved found, Sample.Solved precise, int row, int column) {
    int same = precise.rowAt(found.time(row));
    if (same < 0) {
      return 0;
    }
    double value = found.value(row, column);
    double exact = precise.value(same, column);
    double error = distance(value, exact);
    double reach = 1.5 * shift * (found.time(row) - runner.times().from());
    for (int near = Math.max(0, same - 1); near <= same + 1 && near < precise.reached; near++) {
      if (Math.abs(precise.time(near) - found.time(row)) < reach) {
        double other = precise.value(near, column);
        error = (value - exact) * (value - other) < 0 ? 0 : Math.min(error, distance(value, other));
      }
    }
    return error;
  }

  private double tolerance(String name, double size) {
    return settings.atol(name) + settings.rtol() * size;
  }

  private double allowance(String name, double size, boolean isState) {
    double atol = settings.atol(name);
    double small = Math.max(MAX_SHARE_OF_SMALL * size, NOISE_IN_ATOLS * atol);
    return Math.min(farAbove * settings.rtol(), MAX_SHARE) * size
        + (isState ? Math.min(farAbove * atol, small) : farAbove * atol)
        + Double.MIN_NORMAL;
  }

  private String offBy(long member, String name, double error, double size) {
    String subject = name + (runner.inputs().isEmpty() ? "" : " of member " + member);
    if (Double.isInfinite(error)) {
      return subject + " has a value in only one of this solve and a tighter one";
    }
    String share =
        error < 10 * size
            ? " (" + MessageFormats.rounded(100 * error / size, 2) + "% of its size)"
            : "";
    return subject + " is off by " + MessageFormats.rounded(error, 2) + share;
  }

  private String remedy(Sample.Solved precise) {
    if (settings.step().isPresent()) {
      return "shorten the step, as by withStep("
          + MessageFormats.rounded(settings.step().getAsDouble() / 4, 2)
          + "), or let the method choose its steps";
    }
    Times span = runner.times();
    double longest = Math.min(settings.maxStep() / 4, (span.until() - span.from()) / 2000);
    return smallState(precise).map(advice -> advice + "; or else ").orElse("")
        + "try withRtol("
        + MessageFormats.rounded(Math.max(ErrorCheck.TIGHTEST_RTOL, settings.rtol() / 1000), 1)
        + ") and withAtol("
        + MessageFormats.rounded(settings.atol() / 1000, 1)
        + "), or withMaxStep("
        + MessageFormats.rounded(longest, 1)
        + ") for a narrow feature. If the results keep moving, the model is chaotic, and only its statistics can be trusted";
  }

  /** Returns advice for the first state that lives near its atol, or falls below it. */
  private Optional<String> smallState(Sample.Solved precise) {
    List<String> names = List.copyOf(runner.series().keySet());
    for (int column = 0; column < states.length; column++) {
      if (!states[column]) {
        continue;
      }
      String name = names.get(column);
      double size = largest(precise, column);
      double atol = settings.atol(name);
      if (size > NOISE_IN_ATOLS * atol
          && size * settings.rtol() < atol / 100
          && livesAt(precise, column, size)) {
        return Optional.of(
            name
                + " is too small for its atol, so try withAtol(\""
                + name
                + "\", "
                + MessageFormats.rounded(size * settings.rtol(), 1)
                + ")");
      }
      if (fallsBelow(precise, column, atol)) {
        return Optional.of(name + " falls below its atol, so try withAtol(\"" + name + "\", 0)");
      }
    }
    return Optional.empty();
  }

  /**
   * Returns whether a size is the state's own, and not what is left of a spike between two times.
   */
  private static boolean livesAt(Sample.Solved solved, int column, double size) {
    long near =
        IntStream.range(0, solved.reached)
            .filter(row -> Math.abs(solved.value(row, column)) >= size / 100)
            .count();
    return solved.reached > 0
        && (10 * near >= solved.reached || Math.abs(solved.value(0, column)) == size);
  }

  private static boolean fallsBelow(Sample.Solved solved, int column, double level) {
    boolean wasAbove = false;
    for (int row = 1; row < solved.reached; row++) {
      // Two rows, so that a crossing of zero does not count.
      double size =
          Math.max(Math.abs(solved.value(row, column)), Math.abs(solved.value(row - 1, column)));
      if (wasAbove && size < level) {
        return true;
      }
      wasAbove |= size >= level;
    }
    return false;
  }

  private void note(Difference difference) {
    differences.merge(difference.variable(), difference, (a, b) -> b.ratio() > a.ratio() ? b : a);
  }

  private static String ending(Sample.Solved solved) {
    return solved.outcome.status().label()
        + " at t = "
        + MessageFormats.rounded(solved.outcome.time(), 4);
  }

  private static double largest(Sample.Solved solved, int column) {
    double size = 0;
    for (int row = 0; row < solved.reached; row++) {
      size = Math.max(size, finiteSize(solved.value(row, column)));
    }
    return size;
  }

  private static double finiteSize(double value) {
    return Double.isFinite(value) ? Math.abs(value) : 0;
  }

  private static double distance(double a, double b) {
    if (Double.compare(a, b) == 0) {
      return 0;
    }
    return Double.isNaN(a - b) ? Double.POSITIVE_INFINITY : Math.abs(a - b);
  }
}
