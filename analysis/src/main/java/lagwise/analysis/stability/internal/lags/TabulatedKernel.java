package lagwise.analysis.stability.internal.lags;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import lagwise.analysis.stability.internal.lags.DelayKernel.Transform;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.solver.BadInputException;
import org.hipparchus.complex.Complex;

/** Any kernel on a finite range of ages, approximated adaptively by piecewise polynomials. */
final class TabulatedKernel implements DelayKernel {
  private static final double TOLERANCE = 1e-13;

  /** Relative even in a tiny tail, since exp(-z age) magnifies it if Re z is negative. */
  private static final double TAIL_TOLERANCE = 1e-9;

  private static final double LOG_NEGLIGIBLE = -41;
  private static final int PROBES = 320;
  private static final int MIN_DEPTH_TO_NEGLECT = 12;
  private static final int MAX_DEPTH = 200;
  private static final int MAX_PANELS = 4000;

  /** What lies beyond the range. */
  enum Tail {
    NONE,
    /** A tail that falls at least exponentially. */
    LIGHT,
    /** A subexponential tail, whose Laplace transform diverges for every negative real part. */
    HEAVY
  }

  /** A Dirac mass at one age. */
  record PointMass(double age, double weight) {}

  /** The weight's integral, by which everything else is divided. */
  final double total;

  private final DoubleUnaryOperator weight;
  private final double from;
  private final double until;
  private final List<PointMass> pointMasses;
  private final Tail tail;
  private final List<KernelPanel> panels = new ArrayList<>();
  private final double[] masses;
  private final double[] logMassFractions;
  private final double effectiveDelay;
  private double maxMass;

  TabulatedKernel(
      DoubleUnaryOperator given, double from, double until, List<PointMass> points, Tail tail) {
    this.from = from;
    this.until = until;
    pointMasses = points;
    this.tail = tail;
    weight =
        age -> {
          double value = given.applyAsDouble(age);
          // A weight may be infinite at an end, and still have an integral.
          return Double.isFinite(value) || (age > from && age < until) ? value : 0;
        };
    subdivide(new KernelPanel(weight, from, until), 0);
    panels.sort(Comparator.comparingDouble(panel -> panel.from));
    masses =
        panels.stream()
            .mapToDouble(panel -> Math.abs(panel.integral(age -> Math.signum(panel.at(age)))))
            .toArray();
    double size = Arrays.stream(masses).sum();
    double sum = integral(age -> 1);
    // Weights of both signs may integrate to zero, and still have a nonzero transform.
    total = sum != 0 ? sum : 1e-30 * size;
    logMassFractions = Arrays.stream(masses).map(mass -> StrictMath.log(mass / size)).toArray();
    int last = panels.size() - 1;
    for (double beyond = masses[last];
        last > 0 && tail != Tail.NONE && beyond < 1e-3 * size;
        beyond += masses[last]) {
      last--;
    }
    effectiveDelay = panels.get(last).until;
  }

  @Override
  public Transform laplaceTransform(Complex z) {
    Complex value = Complex.ZERO;
    Complex derivative = Complex.ZERO;
    for (int i = 0; i < masses.length; i++) {
      if (logMassFractions[i] + maxExponent(i, z.getReal()) > LOG_NEGLIGIBLE) {
        Transform part = panels.get(i).laplaceTransform(z);
        value = value.add(part.value());
        derivative = derivative.add(part.derivative());
      }
    }
    for (PointMass point : pointMasses) {
      Transform part = new Lag(point.age, null).laplaceTransform(z);
      value = value.add(part.value().multiply(point.weight));
      derivative = derivative.add(part.derivative().multiply(point.weight));
    }
    return new Transform(value.divide(total), derivative.divide(total));
  }

  @Override
  public double bound(double x, double y) {
    double direct = 0;
    // Integration by parts gives a second bound, which falls with y.
    double byParts = 0;
    for (int i = 0; i < masses.length; i++) {
      double factor = StrictMath.exp(maxExponent(i, x));
      int ends = (i == 0 ? 1 : 0) + (i == masses.length - 1 ? 1 : 0);
      direct += factor * masses[i];
      byParts += factor * (1.1 * panels.get(i).variation + ends * panels.get(i).maxWeight);
    }
    double sum = y > 0 ? Math.min(direct, byParts / y) : direct;
    for (PointMass point : pointMasses) {
      sum += point.weight * StrictMath.exp(-x * point.age);
    }
    return sum / Math.abs(total);
  }

  @Override
  public double phaseRate(Complex z) {
    return effectiveDelay;
  }

  @Override
  public double meanDelay() {
    return mean(age -> age);
  }

  @Override
  public double mean(DoubleUnaryOperator function) {
    return integral(function) / total;
  }

  /** Goes as far left as the tail that was cut off stays below the tolerance. */
  @Override
  public double searchLimit() {
    double tailMass = Math.max(1e-300, weight.applyAsDouble(until) * (until - from) / total);
    return switch (tail) {
      case NONE -> Double.NEGATIVE_INFINITY;
      case LIGHT -> Math.min(-1, StrictMath.log(tailMass / TOLERANCE)) / until;
      case HEAVY -> -3 / until;
    };
  }

  @Override
  public double reportLimit() {
    return tail == Tail.HEAVY ? 0 : searchLimit();
  }

  /** Returns the greatest value of -x times the age in a panel. */
  private double maxExponent(int panel, double x) {
    return -x * (x < 0 ? panels.get(panel).until : panels.get(panel).from);
  }

  private double integral(DoubleUnaryOperator function) {
    double ofPoints =
        pointMasses.stream().mapToDouble(p -> p.weight * function.applyAsDouble(p.age)).sum();
    return panels.stream().mapToDouble(panel -> panel.integral(function)).sum() + ofPoints;
  }

  private void subdivide(KernelPanel panel, int depth) {
    double left = panel.from;
    double right = panel.until;
    if (!Double.isFinite(panel.maxWeight) || depth > MAX_DEPTH || panels.size() > MAX_PANELS) {
      throw new BadInputException(
          "the weight in an integral over the past is not finite, or too rough, near the age "
              + MessageFormats.number(left));
    }
    double length = right - left;
    double middle = left + length / 2;
    boolean isNegligible =
        depth >= MIN_DEPTH_TO_NEGLECT && panel.maxWeight * length <= TOLERANCE * maxMass / 100;
    if (isNegligible || length <= 64 * Math.ulp(right) || fits(panel)) {
      panels.add(panel);
      maxMass = Math.max(maxMass, panel.maxWeight * length);
    } else {
      // The smoother half comes first, since its mass sets what is negligible in the other.
      Stream.of(new KernelPanel(weight, left, middle), new KernelPanel(weight, middle, right))
          .sorted(Comparator.comparingDouble(half -> half.error))
          .forEach(half -> subdivide(half, depth + 1));
    }
  }

  /** Also tests equally spaced probes, which catch a narrow peak between the panel's nodes. */
  private boolean fits(KernelPanel panel) {
    double scale = Math.max(panel.maxWeight, maxMass / (panel.until - panel.from));
    double allowed = Math.min(TAIL_TOLERANCE * panel.maxWeight + 1e-300, TOLERANCE * scale);
    return panel.error <= allowed
        && IntStream.range(0, PROBES)
            .mapToDouble(i -> from + (until - from) * (i + 0.5) / PROBES)
            .filter(age -> age > panel.from && age < panel.until)
            .allMatch(age -> Math.abs(panel.at(age) - weight.applyAsDouble(age)) <= 100 * allowed);
  }
}
