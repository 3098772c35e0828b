package lagwise.analysis.stability.internal.cycles;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import lagwise.analysis.stability.Cycle;
import lagwise.analysis.stability.Root;
import lagwise.analysis.stability.Verdict;
import lagwise.analysis.stability.internal.equations.HigherDerivatives;
import lagwise.analysis.stability.internal.equilibria.Newton;
import lagwise.analysis.stability.internal.hopf.CharacteristicMatrix;
import lagwise.analysis.stability.internal.hopf.NormalForm;
import lagwise.analysis.stability.internal.roots.Linearisation;
import lagwise.analysis.stability.internal.roots.Roots;
import org.hipparchus.complex.Complex;

/** An equilibrium at which a branch of orbits starts or ends. */
final class HopfPoint {
  final double parameter;
  final double period;
  private final Newton model;
  private final double[] state;
  private final double omega;

  private HopfPoint(Newton model, double parameter, double[] state, double omega) {
    this.model = model;
    this.parameter = parameter;
    this.state = state;
    this.omega = omega;
    period = 2 * Math.PI / omega;
  }

  /** Finds it from a good guess, by the secant method on its root's real part. */
  static Optional<HopfPoint> near(Family family, double value, double[] guess, double frequency) {
    double parameter = value;
    double[] state = guess;
    Complex root = new Complex(0, frequency);
    double before = Double.NaN;
    double growthBefore = Double.NaN;
    for (int count = 0; count < 12 && family.contains(parameter); count++) {
      Newton model = family.at(parameter);
      Optional<double[]> found = model.from(state, List.of());
      if (found.isEmpty()) {
        break;
      }
      state = found.get();
      root = new CharacteristicMatrix(model.field, state).rootNear(root);
      if (Math.abs(root.getReal()) < 1e-13 * root.getImaginary() || parameter == before) {
        return Optional.of(new HopfPoint(model, parameter, state, root.getImaginary()));
      }
      double next =
          count == 0
              ? family.nudged(parameter)
              : parameter - root.getReal() * (parameter - before) / (root.getReal() - growthBefore);
      before = parameter;
      growthBefore = root.getReal();
      parameter = next;
    }
    return Optional.empty();
  }

  boolean isSame(HopfPoint other, Family family) {
    return Math.abs(parameter - other.parameter) < 1e-7 * family.width()
        && Math.abs(period - other.period) < 1e-6 * period
        && IntStream.range(0, state.length)
            .allMatch(
                i ->
                    Math.abs(state[i] - other.state[i])
                        <= 1e-5 * (Math.abs(state[i]) + family.units()[i]));
  }

  /** Returns the linear oscillation, at a share of the size where it stops being a good guess. */
  Circuit smallOrbit(HigherDerivatives higher, double share) {
    NormalForm form = new NormalForm(model, state, omega, higher);
    double reach = form.reach() > 0 ? form.reach() : Double.POSITIVE_INFINITY;
    for (int i = 0; i < state.length; i++) {
      double room = Math.max(Math.abs(state[i]), model.field.units[i]);
      reach = Math.min(reach, room / form.mode[i].norm());
    }
    double size = 2 * share * reach;
    return Circuit.of(
        PeriodMesh.even(CheckedOrbit.MIN_INTERVALS, CheckedOrbit.DEGREE),
        phase -> {
          Complex turn = new Complex(0, 2 * Math.PI * phase).exp();
          double[] x = new double[state.length];
          Arrays.setAll(x, i -> state[i] + size * form.mode[i].multiply(turn).getReal());
          return x;
        },
        period,
        parameter);
  }

  /** Returns it as an orbit of no size, whose multipliers follow from the roots. */
  Cycle cycle() {
    Linearisation roots = Linearisation.rightmost(model, state, 4);
    List<Cycle.Multiplier> multipliers = new ArrayList<>();
    Root own = new Root(0, omega, 1, 0);
    for (Root root : roots.decisive().stream().limit(4).toList()) {
      Complex factor = new Complex(root.re(), root.im()).multiply(period).exp();
      multipliers.add(
          Roots.distance(root, own) < 1e-7 * omega
              ? new Cycle.Multiplier(1, 0)
              : new Cycle.Multiplier(factor.getReal(), Math.abs(factor.getImaginary())));
    }
    Map<String, Cycle.Course> states = new LinkedHashMap<>();
    for (double x : state) {
      states.put(
          model.field.equations.names.get(states.size()), new Cycle.Course(x, x, List.of(x, x)));
    }
    Root found =
        Collections.min(
            roots.decisive(), Comparator.comparingDouble(root -> Roots.distance(root, own)));
    boolean isUnstable = multipliers.get(0).modulus() > 1 + 1e-9;
    return new Cycle(
        period,
        period
            * Math.max(
                1e-12, Roots.distance(found, own) < 1e-7 * omega ? found.error() / omega : 0),
        isUnstable ? Verdict.UNSTABLE : Verdict.MARGINAL,
        List.copyOf(multipliers),
        roots.decisive().get(0).error() * period * multipliers.get(0).modulus(),
        List.of(0.0, period),
        Collections.unmodifiableMap(states),
        List.of());
  }
}
