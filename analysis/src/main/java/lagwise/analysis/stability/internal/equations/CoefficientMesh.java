package lagwise.analysis.stability.internal.equations;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.OptionalDouble;
import java.util.TreeSet;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.numerics.Chebyshev;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.kernel.spi.expr.Interpreter;

/**
 * Cuts one period, counted in phases from 0 to 1, into intervals on which the coefficients at a
 * state are smooth and close to polynomials. Interval arithmetic finds the switches and peaks that
 * lie between the samples.
 */
final class CoefficientMesh {
  private static final int MAX_INTERVALS = 4096;
  private static final Chebyshev GRID = new Chebyshev(12);
  private static final double[] LAST_ORDER =
      Numerics.vector(13, j -> GRID.coefficientWeight(j, 12));
  private static final double[] NEXT_TO_LAST_ORDER =
      Numerics.vector(13, j -> GRID.coefficientWeight(j, 11));

  /** The share of a coefficient's size that an interval's last terms may add to its mean. */
  private static final double TOLERANCE = 1e-7;

  /** How many parts of an interval are bounded in search of something hidden. */
  private static final int MAX_BOUNDS = 200;

  private record Span(double from, double to) {
    double at(double fraction) {
      return from + fraction * (to - from);
    }
  }

  /** The phases at which a coefficient has a jump or a corner. */
  final List<Double> jumps = new ArrayList<>();

  /** The phases at which the coefficients were evaluated. */
  final List<Double> phases = new ArrayList<>();

  /** Each coefficient's largest absolute value. */
  final double[] largest;

  /** Staying this far inside an interval gives the one-sided limits at its ends. */
  final double margin;

  private final PeriodicCoefficients coefficients;
  private final PeriodicEquations periodic;
  private final double[] x;
  private final double start;
  private final TreeSet<Double> breakpoints = new TreeSet<>(List.of(0.0, 1.0));

  CoefficientMesh(PeriodicCoefficients coefficients, double[] x, double start) {
    this.coefficients = coefficients;
    this.x = x;
    this.start = start;
    periodic = coefficients.periodic;
    margin = 1e-12 + 64 * Math.ulp(Math.abs(start) + coefficients.period) / coefficients.period;
    largest = new double[evaluate(periodic.coefficients, 0.5).length];
    if (!haveSameModes(evaluate(periodic.terms, -margin), evaluate(periodic.terms, margin))) {
      jumps.add(0.0);
    }
    Deque<Span> open = new ArrayDeque<>(List.of(new Span(0, 1)));
    while (!open.isEmpty()) {
      Span span = open.remove();
      OptionalDouble cut = span.to - span.from > 8 * margin ? cut(span) : OptionalDouble.empty();
      if (cut.isPresent()) {
        breakpoints.add(cut.getAsDouble());
        open.add(new Span(span.from, cut.getAsDouble()));
        open.add(new Span(cut.getAsDouble(), span.to));
      }
      if (breakpoints.size() > MAX_INTERVALS) {
        throw new NotPeriodicException(
            coefficients.equations,
            "its coefficients change too often in one period, for a mesh of 4,096 intervals");
      }
    }
  }

  double[] breakpoints() {
    return breakpoints.stream().mapToDouble(Double::doubleValue).toArray();
  }

  double time(double phase) {
    return start + phase * coefficients.period;
  }

  double[] evaluate(Interpreter function, double phase) {
    return function.evaluate(coefficients.arguments(time(phase), x));
  }

  /** Returns where an interval must be cut, if anywhere. */
  private OptionalDouble cut(Span whole) {
    Span span = new Span(whole.from + margin, whole.to - margin);
    double[][] terms = new double[GRID.nodes.length][];
    for (int j = 0; j < terms.length; j++) {
      terms[j] = evaluate(periodic.terms, span.at(GRID.nodes[j]));
      if (!haveSameModes(terms[0], terms[j])) {
        return OptionalDouble.of(locateJump(span.from, span.at(GRID.nodes[j])));
      }
    }
    OptionalDouble hidden = findHidden(span, terms);
    if (hidden.isEmpty()) {
      return isResolved(span) ? hidden : OptionalDouble.of(span.at(0.5));
    }
    boolean isPeak = haveSameModes(terms[0], evaluate(periodic.terms, hidden.getAsDouble()));
    return isPeak ? hidden : OptionalDouble.of(locateJump(span.from, hidden.getAsDouble()));
  }

  private boolean haveSameModes(double[] a, double[] b) {
    for (int i = 0; i < periodic.modes; i++) {
      if (Double.compare(a[i] + 0.0, b[i] + 0.0) != 0) {
        return false;
      }
    }
    return true;
  }

  private double locateJump(double from, double to) {
    double[] first = evaluate(periodic.terms, from);
    double low = from;
    double high = to;
    while (high - low > margin / 16) {
      double middle = (low + high) / 2;
      if (haveSameModes(first, evaluate(periodic.terms, middle))) {
        low = middle;
      } else {
        high = middle;
      }
    }
    jumps.add(high);
    return high;
  }

  /**
   * Seeks a phase at which a term lies far outside the range of its samples, by branch and bound.
   */
  private OptionalDouble findHidden(Span whole, double[][] samples) {
    double[] allowed = new double[2 * samples[0].length];
    for (int i = 0; i < samples[0].length; i++) {
      int term = i;
      DoubleSummaryStatistics seen =
          Arrays.stream(samples).mapToDouble(row -> row[term]).summaryStatistics();
      double slack = seen.getMax() - seen.getMin() + 1e-9 * Math.abs(seen.getMax());
      allowed[2 * i] = seen.getMin() - slack;
      allowed[2 * i + 1] = seen.getMax() + slack;
    }
    Deque<Span> open = new ArrayDeque<>(List.of(whole));
    for (int count = 0; count < MAX_BOUNDS && !open.isEmpty(); count++) {
      Span span = open.remove();
      double middle = span.at(0.5);
      double[] arguments = coefficients.arguments(time(middle), x);
      double[] bounds =
          periodic.bounds.evaluate(Numerics.appended(arguments, time(span.from), time(span.to)));
      if (span.to - span.from > 8 * margin && exceeds(bounds, 2, allowed)) {
        if (exceeds(periodic.terms.evaluate(arguments), 1, allowed)) {
          return OptionalDouble.of(middle);
        }
        open.add(new Span(span.from, middle));
        open.add(new Span(middle, span.to));
      }
    }
    return OptionalDouble.empty();
  }

  private static boolean exceeds(double[] values, int perTerm, double[] allowed) {
    return IntStream.range(0, values.length)
        .anyMatch(
            i -> values[i] < allowed[i / perTerm * 2] || values[i] > allowed[i / perTerm * 2 + 1]);
  }

  /** Tests the last two Chebyshev coefficients of each of the equations' coefficients. */
  private boolean isResolved(Span span) {
    double[] last = new double[largest.length];
    double[] nextToLast = new double[largest.length];
    for (int j = 0; j < GRID.nodes.length; j++) {
      phases.add(span.at(GRID.nodes[j]));
      double[] values = evaluate(periodic.coefficients, span.at(GRID.nodes[j]));
      for (int i = 0; i < values.length; i++) {
        largest[i] = Math.max(largest[i], Math.abs(values[i]));
        last[i] += LAST_ORDER[j] * values[i];
        nextToLast[i] += NEXT_TO_LAST_ORDER[j] * values[i];
      }
    }
    double[] sizes = evaluate(periodic.magnitudes, span.at(0.5));
    return IntStream.range(0, last.length)
        .noneMatch(
            i ->
                (Math.abs(last[i]) + Math.abs(nextToLast[i])) * (span.to - span.from)
                    > TOLERANCE * largest[i] + 1e-13 * sizes[i]);
  }
}
