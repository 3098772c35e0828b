package lagwise.analysis.stability.internal.floquet;

import java.util.List;
import java.util.function.DoubleSupplier;
import lagwise.analysis.stability.Root;
import lagwise.analysis.stability.internal.equations.PeriodicLinearisation;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.solver.ComputationException;
import org.hipparchus.analysis.solvers.BrentSolver;

/**
 * The R0 of a periodic model (Bacaër and Guernaoui 2006, "The epidemic threshold of vector-borne
 * diseases with seasonality"). It is the number by which the new infections must be divided to make
 * the leading Floquet multiplier 1 (Wang and Zhao 2008, "Threshold dynamics for compartmental
 * epidemic models in periodic environments").
 */
public record SeasonalReproduction(PeriodicLinearisation equation) {
  private static final int MAX_DOUBLINGS = 40;

  /** Returns R0, given that of some mean of the coefficients. */
  public double near(DoubleSupplier ofMean) {
    if (!equation.hasNonnegativeInfections()) {
      throw new ComputationException(
          "the new infections are negative at some time of the period; check the 'infections' line and the parameters");
    }
    double guess = ofMean.getAsDouble();
    if (guess == 0) {
      return 0;
    }
    double from = StrictMath.log(guess);
    double first = leading(from).re();
    double step = Math.copySign(StrictMath.log(2), first);
    for (int count = 0; count < MAX_DOUBLINGS; count++, from += step) {
      double next = leading(from + step).re();
      if (next * step < 0) {
        return locate(
            Math.min(from, from + step), Math.max(from, from + step), Math.abs(next - first));
      }
      first = next;
    }
    throw undefined();
  }

  private double locate(double low, double high, double change) {
    double log =
        new BrentSolver(1e-13, 1e-13, 0).solve(200, value -> leading(value).re(), low, high);
    Root root = leading(log);
    if (root.im() > 0) {
      throw undefined();
    }
    if (root.error() > FloquetExponents.TOLERANCE * change) {
      throw new ComputationException("the seasonal R0 could not be computed to six digits");
    }
    return StrictMath.exp(log);
  }

  /** Returns the infected states' leading exponent, with the new infections divided by exp(log). */
  private Root leading(double log) {
    double excess = StrictMath.expm1(-log);
    double[] factors =
        Numerics.vector(equation.entries.size(), i -> i < equation.infections ? 1 : excess);
    List<Integer> infected = equation.equations.infected;
    return new FloquetExponents(equation, factors, infected::contains, 1, 0).roots.get(0);
  }

  private static ComputationException undefined() {
    return new ComputationException(
        Message.of(
            "R0 is not defined, because no scaling of the new infections makes 1 the leading multiplier; find the threshold with {}",
            Setting.CRITICAL_DISEASE_FREE));
  }
}
