package lagwise.analysis.stability.internal.cycles;

import java.util.Arrays;
import java.util.function.DoubleFunction;
import lagwise.analysis.stability.internal.collocation.MonodromyOperator;
import lagwise.analysis.stability.internal.equilibria.EquilibriumSolver;

/** The equations as a function of one parameter in a range. It caches the last value's solver. */
final class ParametrisedSystem {
  final double from;
  final double to;
  private final DoubleFunction<EquilibriumSolver> solvers;
  final double[] typicalSizes;
  private double cachedValue;
  private EquilibriumSolver cached;

  ParametrisedSystem(DoubleFunction<EquilibriumSolver> solvers, double from, double to) {
    this.solvers = solvers;
    this.from = from;
    this.to = to;
    cachedValue = (from + to) / 2;
    cached = solvers.apply(cachedValue);
    typicalSizes = cached.field.typicalSizes;
  }

  EquilibriumSolver at(double value) {
    if (value != cachedValue) {
      cached = solvers.apply(value);
      cachedValue = value;
    }
    return cached;
  }

  double width() {
    return to - from;
  }

  /** Returns each state's error scale: its amplitude, unless that is at rounding level. */
  double[] scales(PeriodicProfile profile) {
    double[] scales = profile.amplitudes();
    for (int i = 0; i < scales.length; i++) {
      double level = Math.abs(profile.values[i]) + scales[i];
      scales[i] =
          level < 1e-11 * typicalSizes[i] ? typicalSizes[i] : Math.max(scales[i], 1e-5 * level);
    }
    return scales;
  }

  boolean contains(double value) {
    return value >= from && value <= to;
  }

  /** Returns a nearby value for finite differences, towards the middle of the range. */
  double perturbed(double value) {
    double offset = 1e-7 * Math.max(Math.abs(value), 1e-3 * width());
    return value + (value < (from + to) / 2 ? offset : -offset);
  }

  /** Returns whether a profile's period is positive, and not tiny compared with the delays. */
  boolean hasValidPeriod(PeriodicProfile profile) {
    return Arrays.stream(at(profile.parameter).field.delays)
        .allMatch(delay -> delay < MonodromyOperator.MAX_PERIODS * profile.period);
  }
}
