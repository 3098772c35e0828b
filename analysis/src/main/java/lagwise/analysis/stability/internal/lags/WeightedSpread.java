package lagwise.analysis.stability.internal.lags;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.solver.BadInputException;
import org.hipparchus.complex.Complex;

/** Any weight on a finite range of ages, cut into panels on which it is a polynomial. */
final class WeightedSpread implements Spread {
  private static final double TOLERANCE = 1e-13;

  /** A tail must keep this many digits however light it is, since a decaying root magnifies it. */
  private static final double TAIL_TOLERANCE = 1e-9;

  private static final double LOG_OF_NOTHING = -41;
  private static final int PROBES = 320;
  private static final int SHALLOW = 12;
  private static final int MAX_DEPTH = 200;
  private static final int MAX_PANELS = 4000;

  /** What lies beyond the range. */
  enum Tail {
    NONE,
    /** A tail that falls at least exponentially. */
    LIGHT,
    /** A tail against which no decaying disturbance has a mean. */
    HEAVY
  }

  /** A weight that sits at one age. */
  record Lump(double age, double weight) {}

  /** The weight's integral, by which everything else is divided. */
  final double total;

  private final DoubleUnaryOperator weight;
  private final double from;
  private final double until;
  private final List<Lump> lumps;
  private final Tail tail;
  private final List<WeightPanel> panels = new ArrayList<>();
  private final double[] sizes;
  private final double[] logShares;
  private final double span;
  private double heaviest;

  WeightedSpread(
      DoubleUnaryOperator given, double from, double until, List<Lump> lumps, Tail tail) {
    this.from = from;
    this.until = until;
    this.lumps = lumps;
    this.tail = tail;
    weight =
        age -> {
          double value = given.applyAsDouble(age);
          // A weight may be infinite at an end, and still have an integral.
          return Double.isFinite(value) || (age > from && age < until) ? value : 0;
        };
    divide(new WeightPanel(weight, from, until), 0);
    panels.sort(Comparator.comparingDouble(panel -> panel.from));
    sizes =
        panels.stream()
            .mapToDouble(panel -> Math.abs(panel.integral(age -> Math.signum(panel.at(age)))))
            .toArray();
    double size = Arrays.stream(sizes).sum();
    double sum = integral(age -> 1);
    // Weights of both signs may cancel, and yet pass on an oscillation.
    total = sum != 0 ? sum : 1e-30 * size;
    logShares = Arrays.stream(sizes).map(own -> StrictMath.log(own / size)).toArray();
    int last = panels.size() - 1;
    for (double beyond = sizes[last];
        last > 0 && tail != Tail.NONE && beyond < 1e-3 * size;
        beyond += sizes[last]) {
      last--;
    }
    span = panels.get(last).until;
  }

  @Override
  public Response response(Complex z) {
    Complex value = Complex.ZERO;
    Complex slope = Complex.ZERO;
    for (int i = 0; i < sizes.length; i++) {
      if (logShares[i] + growth(i, z.getReal()) > LOG_OF_NOTHING) {
        Response part = panels.get(i).response(z);
        value = value.add(part.value());
        slope = slope.add(part.slope());
      }
    }
    for (Lump lump : lumps) {
      Response part = new Lookback(lump.age, null).response(z);
      value = value.add(part.value().multiply(lump.weight));
      slope = slope.add(part.slope().multiply(lump.weight));
    }
    return new Response(value.divide(total), slope.divide(total));
  }

  @Override
  public double bound(double x, double y) {
    double plain = 0;
    // Integration by parts gives a second bound, which falls with y.
    double parts = 0;
    for (int i = 0; i < sizes.length; i++) {
      double factor = StrictMath.exp(growth(i, x));
      double atEnds =
          (i == 0 ? panels.get(i).largest : 0)
              + (i == sizes.length - 1 ? panels.get(i).largest : 0);
      plain += factor * sizes[i];
      parts += factor * (1.1 * panels.get(i).variation + atEnds);
    }
    double sum = y > 0 ? Math.min(plain, parts / y) : plain;
    for (Lump lump : lumps) {
      sum += lump.weight * StrictMath.exp(-x * lump.age);
    }
    return sum / Math.abs(total);
  }

  @Override
  public double pace(Complex z) {
    return span;
  }

  @Override
  public double meanAge() {
    return mean(age -> age);
  }

  @Override
  public double mean(DoubleUnaryOperator function) {
    return integral(function) / total;
  }

  /** Goes as far left as the tail that was cut off stays below the tolerance. */
  @Override
  public double searchLimit() {
    double cut = Math.max(1e-300, weight.applyAsDouble(until) * (until - from) / total);
    return switch (tail) {
      case NONE -> Double.NEGATIVE_INFINITY;
      case LIGHT -> Math.min(-1, StrictMath.log(cut / TOLERANCE)) / until;
      case HEAVY -> -3 / until;
    };
  }

  @Override
  public double floor() {
    return tail == Tail.HEAVY ? 0 : searchLimit();
  }

  /** Returns the greatest value of -x times the age in a panel. */
  private double growth(int panel, double x) {
    return -x * (x < 0 ? panels.get(panel).until : panels.get(panel).from);
  }

  private double integral(DoubleUnaryOperator function) {
    return panels.stream().mapToDouble(panel -> panel.integral(function)).sum()
        + lumps.stream().mapToDouble(lump -> lump.weight * function.applyAsDouble(lump.age)).sum();
  }

  private void divide(WeightPanel panel, int depth) {
    double left = panel.from;
    double right = panel.until;
    if (!Double.isFinite(panel.largest) || depth > MAX_DEPTH || panels.size() > MAX_PANELS) {
      throw new BadInputException(
          "the weight in an integral over the past is not finite, or too rough, near the age "
              + MessageFormats.number(left));
    }
    double length = right - left;
    double middle = left + length / 2;
    boolean isNegligible = depth >= SHALLOW && panel.largest * length <= TOLERANCE * heaviest / 100;
    if (isNegligible || length <= 64 * Math.ulp(right) || fits(panel)) {
      panels.add(panel);
      heaviest = Math.max(heaviest, panel.largest * length);
    } else {
      // The smoother half comes first, so that what is negligible in the other is known.
      Stream.of(new WeightPanel(weight, left, middle), new WeightPanel(weight, middle, right))
          .sorted(Comparator.comparingDouble(half -> half.misfit))
          .forEach(half -> divide(half, depth + 1));
    }
  }

  /** Even probes across the whole range see a narrow feature that a panel's own nodes miss. */
  private boolean fits(WeightPanel panel) {
    double allowed =
        Math.min(
            TAIL_TOLERANCE * panel.largest + 1e-300,
            TOLERANCE * Math.max(panel.largest, heaviest / (panel.until - panel.from)));
    return panel.misfit <= allowed
        && IntStream.range(0, PROBES)
            .mapToDouble(i -> from + (until - from) * (i + 0.5) / PROBES)
            .filter(age -> age > panel.from && age < panel.until)
            .allMatch(age -> Math.abs(panel.at(age) - weight.applyAsDouble(age)) <= 100 * allowed);
  }
}
