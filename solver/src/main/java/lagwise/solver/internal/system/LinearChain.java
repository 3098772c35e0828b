package lagwise.solver.internal.system;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;

/**
 * The linear chain trick (MacDonald, Time Lags in Biological Models, 1978): a gamma-distributed
 * delay of integer shape n and scale s is the last of n auxiliary states x_i' = (x_(i-1) - x_i) /
 * s. For a fractional shape, the parallel branches of an {@link ExponentialMixture} follow those
 * stages.
 *
 * <p>One chain serves all shapes with the same integer part, since its rates and weights are
 * Chebyshev series in the fractional part. Equal chains are the same object.
 */
public final class LinearChain {
  private static final int MAX_STAGES = 50;
  private static final int MAX_BRANCHES = 60;

  /** Up to this many branches are preferred to fewer but much faster ones. */
  private static final int MAX_SLOW_BRANCHES = 10;

  private static final int HIGHEST_ROOT = 6;
  private static final double MIN_SHAPE = 0.25;
  private static final int MAX_DIGITS = 12;
  private static final int FIT_POINTS = 40;
  private static final double[] TRIED_FRACTIONS = {0.02, 0.1, 0.25, 0.5, 0.75, 0.9};

  private static final Map<Integer, LinearChain> WHOLE = new ConcurrentHashMap<>();
  private static final Map<Integer, Optional<LinearChain>> FRACTIONAL = new ConcurrentHashMap<>();

  /** Chebyshev series in the fraction, for the logarithms of a branch's rate and weight. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Branch(double[] logRate, double[] logWeight) {}

  private final int stages;
  private final List<Branch> branches;
  private final double fastestRate;

  private LinearChain(int stages, List<Branch> branches, double fastestRate) {
    this.stages = stages;
    this.branches = branches;
    this.fastestRate = fastestRate;
  }

  /** Returns the chain that is exact for this shape, if it is whole and not too large. */
  static Optional<LinearChain> exact(double shape) {
    return shape >= 1 && shape <= MAX_STAGES && shape == Math.rint(shape)
        ? Optional.of(WHOLE.computeIfAbsent((int) shape, n -> new LinearChain(n, List.of(), 1)))
        : Optional.empty();
  }

  /** Returns a chain whose error is in line with a tolerance, unless it would be too large. */
  static Optional<LinearChain> within(double shape, double rtol) {
    if (shape == Math.rint(shape)) {
      return exact(shape);
    }
    int digits = 3;
    for (double reached = 1e-3; reached > 1.5 * rtol && digits <= MAX_DIGITS; reached /= 10) {
      digits++;
    }
    if (!(shape >= MIN_SHAPE && shape < MAX_STAGES) || digits > MAX_DIGITS) {
      return Optional.empty();
    }
    double minShape = shape >= 1 ? Math.floor(shape) : shape >= 0.5 ? 0.5 : MIN_SHAPE;
    int quarters = (int) (minShape / MIN_SHAPE);
    int key = quarters * (MAX_DIGITS + 1) + digits;
    Optional<LinearChain> known = FRACTIONAL.get(key);
    double tolerance = known == null ? StrictMath.pow(10, -digits) : 0;
    return known != null
        ? known
        : FRACTIONAL.computeIfAbsent(key, k -> design(minShape, tolerance));
  }

  int size() {
    return stages + branches.size();
  }

  /** Returns the fastest rate of any of its states, for a scale of 1. */
  double fastestRate() {
    return fastestRate;
  }

  /**
   * Emits the chain's equations, and returns the expression for the delayed value.
   *
   * @param first the number of its first state
   * @param derivatives receives its states' derivatives, in order
   */
  Expr addEquations(Expr input, Expr shape, Expr scale, int first, Consumer<Expr> derivatives) {
    Expr rate = Constant.ONE.dividedBy(scale);
    int state = first;
    Expr flow = input;
    for (int i = 0; i < stages; i++) {
      derivatives.accept(rate.times(flow.minus(Variable.state(state))));
      flow = Variable.state(state++);
    }
    Expr fraction = shape.minus(stages);
    Expr delayed = Constant.ZERO;
    Expr undelayedWeight = Constant.ONE;
    for (Branch branch : branches) {
      Expr value = Variable.state(state++);
      derivatives.accept(rate.times(expOf(branch.logRate, fraction)).times(flow.minus(value)));
      Expr weight = fraction.times(expOf(branch.logWeight, fraction));
      weight = state < first + size() ? weight.times(Constant.ONE.minus(fraction)) : weight;
      delayed = Algebra.sum(delayed, weight.times(value));
      undelayedWeight = undelayedWeight.minus(weight);
    }
    return Algebra.sum(delayed, Algebra.product(undelayedWeight, flow));
  }

  /** Returns the smallest chain for the shapes from the least one to the next whole number. */
  private static Optional<LinearChain> design(double minShape, double tolerance) {
    int stages = (int) minShape;
    for (int size = 1; size <= MAX_BRANCHES; size++) {
      for (int root = 1; root <= (size <= MAX_SLOW_BRANCHES ? 1 : HIGHEST_ROOT); root++) {
        boolean good = true;
        for (double fraction : TRIED_FRACTIONS) {
          if (good && stages + fraction >= minShape) {
            good = isWithin(new ExponentialMixture(fraction, size, root), stages, tolerance);
          }
        }
        if (good) {
          return Optional.of(fitted(stages, size, root, tolerance));
        }
      }
    }
    return Optional.empty();
  }

  /** High frequencies may have larger errors, since integrating a state damps them. */
  private static boolean isWithin(ExponentialMixture mixture, int stages, double tolerance) {
    double frequency = 0.02;
    for (double damping = 1; damping > tolerance && frequency < 1e30; frequency *= 1.5) {
      damping = StrictMath.pow(1 + frequency * frequency, -stages / 2.0);
      double allowed = tolerance * Math.min(Math.max(2 * frequency, 0.5), 30);
      if (!(damping * mixture.error(frequency) <= allowed)) {
        return false;
      }
    }
    return true;
  }

  /** All weights vanish with the fraction, and all but the slowest as it nears 1. */
  private static LinearChain fitted(int stages, int size, int root, double tolerance) {
    double[][] logRates = new double[size][FIT_POINTS];
    double[][] logWeights = new double[size][FIT_POINTS];
    double fastest = 1;
    for (int point = 0; point < FIT_POINTS; point++) {
      double fraction = (1 + chebyshev(1, point)) / 2;
      ExponentialMixture mixture = new ExponentialMixture(fraction, size, root);
      fastest = Math.max(fastest, 1 / mixture.means[0]);
      for (int i = 0; i < size; i++) {
        double factor = i < size - 1 ? fraction * (1 - fraction) : fraction;
        logRates[i][point] = -StrictMath.log(mixture.means[i]);
        logWeights[i][point] = StrictMath.log(mixture.weights[i] / factor);
      }
    }
    List<Branch> branches = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      branches.add(new Branch(series(logRates[i], tolerance), series(logWeights[i], tolerance)));
    }
    return new LinearChain(stages, branches, fastest);
  }

  private static double[] series(double[] values, double tolerance) {
    double[] terms = new double[FIT_POINTS];
    int length = 1;
    for (int degree = 0; degree < FIT_POINTS; degree++) {
      for (int point = 0; point < FIT_POINTS; point++) {
        terms[degree] += values[point] * chebyshev(degree, point);
      }
      terms[degree] *= (degree == 0 ? 1.0 : 2.0) / FIT_POINTS;
      length = Math.abs(terms[degree]) > tolerance / 50 ? degree + 1 : length;
    }
    return Arrays.copyOf(terms, length);
  }

  private static double chebyshev(int degree, int point) {
    return StrictMath.cos(degree * Math.PI * (point + 0.5) / FIT_POINTS);
  }

  /** Returns the exponential of a Chebyshev series, summed by Clenshaw's recurrence. */
  private static Expr expOf(double[] series, Expr fraction) {
    Expr x = fraction.times(2).minus(1);
    Expr twice = x.times(2);
    Expr next = Constant.ZERO;
    Expr afterNext = Constant.ZERO;
    for (int degree = series.length - 1; degree >= 0; degree--) {
      Expr sum = (degree == 0 ? x : twice).times(next).minus(afterNext).plus(series[degree]);
      afterNext = next;
      next = sum;
    }
    return Expr.apply(Op.EXP, next);
  }
}
