package lagwise.validation.internal.checks;

import java.util.List;
import java.util.function.Supplier;
import lagwise.analysis.chaos.Exponent;
import lagwise.analysis.chaos.Exponents;
import lagwise.analysis.chaos.Lyapunov;
import lagwise.models.Model;
import lagwise.validation.Check;
import org.hipparchus.complex.Complex;

/** Checks the Mackey-Glass equation's Lyapunov exponents, in chaos and at an equilibrium. */
public final class LyapunovSuite {
  /**
   * The exponents at tau = 17, to 3e-5. Two other programs agree on them: tangent equations by RK4
   * over 5e7 units of time, and a Chebyshev map of one delay over 1.5e7.
   */
  private static final double[] CHAOTIC = {0.00514, 0, -0.03873, -0.05276, -0.06950, -0.08583};

  /** The Kaplan-Yorke dimension at tau = 17. */
  private static final double DIMENSION = 2.133;

  /** Four standard errors of a run over 1e5. */
  private static final double CHAOTIC_TOLERANCE = 1e-3;

  private static final double DIMENSION_TOLERANCE = 0.025;

  /** A complex pair's mean is exact but for the solver's error. */
  private static final double PAIR_TOLERANCE = 1e-5;

  /** Each exponent of a pair oscillates about that mean, by O(1/T) for an average over time T. */
  private static final double EQUILIBRIUM_TOLERANCE = 2e-4;

  private LyapunovSuite() {}

  public static List<Supplier<List<Check>>> tasks() {
    return List.of(LyapunovSuite::chaotic, LyapunovSuite::atEquilibrium);
  }

  private static Exponents.Point run(double tau, double after, double until) {
    Model model = Model.builtIn("mackey-glass").with("tau", tau);
    return Lyapunov.of(model).count(CHAOTIC.length).run(after, until).points().get(0);
  }

  private static List<Check> chaotic() {
    Exponents.Point point = run(17, 5000, 105_000);
    double error = 0;
    for (int rank = 0; rank < CHAOTIC.length; rank++) {
      error = Math.max(error, Math.abs(point.exponents().get(rank).value() - CHAOTIC[rank]));
    }
    double dimensionError = Math.abs(point.dimension().orElse(Double.NaN) - DIMENSION);
    return List.of(
        check("chaotic", "exponents", error, CHAOTIC_TOLERANCE),
        check("chaotic", "dimension", dimensionError, DIMENSION_TOLERANCE));
  }

  /** At tau = 4 the exponents are the real parts of -0.1 + W(-1.6 exp(0.4)) / 4, each twice. */
  private static List<Check> atEquilibrium() {
    List<Exponent> found = run(4, 2000, 22_000).exponents();
    List<Complex> branches = LambertW.upperValues(-1.6 * Math.exp(0.4), 6);
    double[] exact = branches.stream().mapToDouble(w -> -0.1 + w.getReal() / 4).sorted().toArray();
    double error = 0;
    double pairError = 0;
    for (int pair = 0; pair < found.size() / 2; pair++) {
      double first = found.get(2 * pair).value() - exact[exact.length - 1 - pair];
      double second = found.get(2 * pair + 1).value() - exact[exact.length - 1 - pair];
      error = Math.max(error, Math.max(Math.abs(first), Math.abs(second)));
      pairError = Math.max(pairError, Math.abs(first + second) / 2);
    }
    return List.of(
        check("resting", "exponents", error, EQUILIBRIUM_TOLERANCE),
        check("resting", "pairs", pairError, PAIR_TOLERANCE));
  }

  private static Check check(String regime, String variant, double error, double tolerance) {
    return Checks.error("lyapunov-" + regime, variant, error, tolerance, "");
  }
}
