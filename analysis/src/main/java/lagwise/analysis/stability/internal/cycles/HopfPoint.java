package lagwise.analysis.stability.internal.cycles;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import lagwise.analysis.stability.Cycle;
import lagwise.analysis.stability.Root;
import lagwise.analysis.stability.Verdict;
import lagwise.analysis.stability.internal.collocation.CollocationMesh;
import lagwise.analysis.stability.internal.equations.HigherDerivatives;
import lagwise.analysis.stability.internal.equilibria.EquilibriumSolver;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.analysis.stability.internal.roots.CharacteristicRoots;
import lagwise.analysis.stability.internal.roots.HopfNormalForm;
import lagwise.analysis.stability.internal.roots.NonlinearEigenproblem;
import lagwise.analysis.stability.internal.roots.Roots;
import org.hipparchus.complex.Complex;

/** A Hopf bifurcation, at which a branch of periodic orbits starts or ends. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record HopfPoint(EquilibriumSolver solver, double parameter, double[] state, double omega) {
  double period() {
    return 2 * Math.PI / omega;
  }

  /** Locates one from a good guess, by the secant method on the critical root's real part. */
  static Optional<HopfPoint> near(
      ParametrisedSystem system, double value, double[] guess, double frequency) {
    double parameter = value;
    double[] state = guess;
    Complex root = new Complex(0, frequency);
    double previousParameter = Double.NaN;
    double previousRealPart = Double.NaN;
    for (int count = 0; count < 12 && system.contains(parameter); count++) {
      EquilibriumSolver solver = system.at(parameter);
      Optional<double[]> found = solver.solve(state);
      if (found.isEmpty()) {
        break;
      }
      state = found.get();
      root = new NonlinearEigenproblem(solver.field, state).rootNear(root);
      double re = root.getReal();
      if (Math.abs(re) < 1e-13 * root.getImaginary() || parameter == previousParameter) {
        return Optional.of(new HopfPoint(solver, parameter, state, root.getImaginary()));
      }
      double secantStep = re * (parameter - previousParameter) / (re - previousRealPart);
      previousParameter = parameter;
      previousRealPart = re;
      parameter = count == 0 ? system.perturbed(parameter) : parameter - secantStep;
    }
    return Optional.empty();
  }

  boolean isSame(HopfPoint other, ParametrisedSystem system) {
    IntPredicate agrees =
        i ->
            Math.abs(state[i] - other.state[i])
                <= 1e-5 * (Math.abs(state[i]) + system.typicalSizes[i]);
    return Math.abs(parameter - other.parameter) < 1e-7 * system.width()
        && Math.abs(period() - other.period()) < 1e-6 * period()
        && IntStream.range(0, state.length).allMatch(agrees);
  }

  /** Returns the linearised oscillation, at a fraction of the amplitude where that fails. */
  PeriodicProfile smallOrbit(HigherDerivatives higher, double fraction) {
    HopfNormalForm form = new HopfNormalForm(solver, state, omega, higher);
    double amplitude =
        form.nonlinearAmplitude() > 0 ? form.nonlinearAmplitude() : Double.POSITIVE_INFINITY;
    double[] scales = solver.field.scalesAt(state);
    for (int i = 0; i < state.length; i++) {
      amplitude = Math.min(amplitude, scales[i] / form.eigenvector[i].norm());
    }
    double size = 2 * fraction * amplitude;
    DoubleFunction<double[]> stateAtPhase =
        phase -> {
          Complex rotation = new Complex(0, 2 * Math.PI * phase).exp();
          return Numerics.vector(
              state.length,
              i -> state[i] + size * form.eigenvector[i].multiply(rotation).getReal());
        };
    CollocationMesh mesh =
        CollocationMesh.uniform(RefinedOrbit.MIN_INTERVALS, CollocationMesh.DEGREE);
    return PeriodicProfile.of(mesh, stateAtPhase, period(), parameter);
  }

  /** Returns the orbit of zero amplitude, whose multipliers are exp(root * period). */
  Cycle toCycle() {
    double period = period();
    CharacteristicRoots roots = CharacteristicRoots.rightmost(solver, state, 4);
    List<Cycle.Multiplier> multipliers = new ArrayList<>();
    Root critical = new Root(0, omega, 1, 0);
    for (Root root : roots.nontrivial().stream().limit(4).toList()) {
      Complex multiplier = new Complex(root.re(), root.im()).multiply(period).exp();
      multipliers.add(
          Roots.distance(root, critical) < 1e-7 * omega
              ? new Cycle.Multiplier(1, 0)
              : new Cycle.Multiplier(multiplier.getReal(), Math.abs(multiplier.getImaginary())));
    }
    Map<String, Cycle.Course> states = new LinkedHashMap<>();
    List<String> names = solver.field.equations.names;
    for (double x : state) {
      states.put(names.get(states.size()), new Cycle.Course(x, x, List.of(x, x)));
    }
    Root found =
        Collections.min(
            roots.nontrivial(), Comparator.comparingDouble(root -> Roots.distance(root, critical)));
    double relativeError =
        Roots.distance(found, critical) < 1e-7 * omega ? found.error() / omega : 0;
    boolean isUnstable = multipliers.get(0).modulus() > 1 + 1e-9;
    return new Cycle(
        period,
        period * Math.max(1e-12, relativeError),
        isUnstable ? Verdict.UNSTABLE : Verdict.MARGINAL,
        List.copyOf(multipliers),
        roots.nontrivial().get(0).error() * period * multipliers.get(0).modulus(),
        List.of(0.0, period),
        Collections.unmodifiableMap(states),
        List.of());
  }
}
