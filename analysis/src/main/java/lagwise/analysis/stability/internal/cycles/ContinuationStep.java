package lagwise.analysis.stability.internal.cycles;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import lagwise.analysis.stability.Cycles;
import lagwise.analysis.stability.internal.collocation.CollocationMesh;
import lagwise.analysis.stability.internal.cycles.OrthogonalCollocation.Corrector;
import org.hipparchus.analysis.solvers.BrentSolver;
import org.hipparchus.complex.Complex;
import org.hipparchus.exception.MathRuntimeException;

/** One step along a branch of periodic orbits. It detects and locates the bifurcations inside. */
record ContinuationStep(
    ParametrisedSystem system, RefinedOrbit first, RefinedOrbit last, ArclengthMetric metric) {
  /**
   * A point where a multiplier crosses the unit circle.
   *
   * @param fraction its position in the step, from 0 to 1
   * @param orbit empty if it could not be located
   */
  record Bifurcation(double fraction, Cycles.Kind kind, Optional<RefinedOrbit> orbit) {}

  /** Returns whether the multipliers move so little that no two crossings can hide each other. */
  boolean isSmallEnough() {
    int before = first.unstableMultipliers().size();
    int after = last.unstableMultipliers().size();
    int parityChange = Math.abs(countBelowMinusOne(first) - countBelowMinusOne(last)) % 2;
    return Math.abs(before - after) <= 2 - parityChange
        && (before != after || parityChange == 0)
        && IntStream.range(0, Math.max(before, after) + 2)
            .mapToDouble(rank -> clampedLogModulus(first, rank) - clampedLogModulus(last, rank))
            .allMatch(change -> Math.abs(change) < 0.6);
  }

  /** Returns whether u(s) - u(s + 1/2) vanishes or changes sign: the period halves there. */
  boolean passesPeriodHalving() {
    PeriodicProfile before = first.profile.plus(-1, first.profile.shifted(0.5));
    PeriodicProfile after = last.profile.plus(-1, last.profile.shifted(0.5));
    return metric.dot(before, after) < 0.01 * metric.dot(before, before);
  }

  /** Returns the fraction of the step at which the parameter has this value, to first order. */
  double fractionAt(double value) {
    return (value - first.profile.parameter) / (last.profile.parameter - first.profile.parameter);
  }

  /** Returns whether an orbit lies on this part of the branch. */
  boolean contains(PeriodicProfile other) {
    double fraction = fractionAt(other.parameter);
    if (!(fraction >= 0 && fraction <= 1)) {
      return false;
    }
    PeriodicProfile guess = guess(fraction);
    return Math.abs(guess.period / other.period - 1) < 0.05
        && OrthogonalCollocation.atParameter(system)
            .correct(guess.with(guess.period, other.parameter))
            .filter(corrected -> isSameOrbit(corrected.profile(), other))
            .isPresent();
  }

  /** The k-th largest modulus is continuous, so Brent's method finds where it crosses 1. */
  List<Bifurcation> bifurcations() {
    int before = first.unstableMultipliers().size();
    int after = last.unstableMultipliers().size();
    List<Bifurcation> bifurcations = new ArrayList<>();
    for (int rank = Math.min(before, after); rank < Math.max(before, after); ) {
      Bifurcation bifurcation = locate(rank, before > after ? first : last);
      bifurcations.add(bifurcation);
      rank += bifurcation.kind() == Cycles.Kind.TORUS ? 2 : 1;
    }
    bifurcations.sort(Comparator.comparingDouble(Bifurcation::fraction));
    return bifurcations;
  }

  private Bifurcation locate(int rank, RefinedOrbit outside) {
    try {
      double fraction =
          new BrentSolver(1e-10, 1e-10, 1e-11).solve(40, s -> logModulus(s, rank), 0, 1);
      PeriodicProfile guess = guess(fraction);
      PeriodicProfile coarse = guess.interpolatedOn(guess.mesh.withDegree(CollocationMesh.DEGREE));
      var solved = corrector().correct(coarse).orElseThrow();
      RefinedOrbit orbit = RefinedOrbit.of(system, solved, corrector()).orElseThrow();
      return new Bifurcation(fraction, kind(orbit, rank), Optional.of(orbit));
    } catch (MathRuntimeException | NoSuchElementException e) {
      return new Bifurcation(0.5, kind(outside, rank), Optional.empty());
    }
  }

  private double logModulus(double fraction, int rank) {
    PeriodicProfile profile = corrector().correct(guess(fraction)).orElseThrow().profile();
    return StrictMath.log(new OrbitMultipliers(profile, system).modulus(rank) + 1e-300);
  }

  private Corrector corrector() {
    return OrthogonalCollocation.orthogonalTo(system, chord(), metric);
  }

  private PeriodicProfile guess(double fraction) {
    return last.profile.plus(fraction - 1, chord());
  }

  private PeriodicProfile chord() {
    return last.profile.plus(-1, first.profile);
  }

  private boolean isSameOrbit(PeriodicProfile corrected, PeriodicProfile other) {
    double[] scales = system.scales(corrected);
    IntPredicate hasSameMaximum =
        i -> Math.abs(corrected.extremum(i, 1) - other.extremum(i, 1)) < 1e-4 * scales[i];
    return Math.abs(corrected.period / other.period - 1) < 1e-6
        && IntStream.range(0, corrected.size).allMatch(hasSameMaximum);
  }

  private static Cycles.Kind kind(RefinedOrbit orbit, int rank) {
    Complex multiplier = orbit.monodromy.multipliers.get(rank);
    if (Math.abs(multiplier.getImaginary()) > 1e-6) {
      return Cycles.Kind.TORUS;
    }
    return multiplier.getReal() < 0 ? Cycles.Kind.DOUBLING : Cycles.Kind.FOLD;
  }

  private static int countBelowMinusOne(RefinedOrbit orbit) {
    return (int) orbit.unstableMultipliers().stream().filter(z -> z.getReal() < 0).count();
  }

  /** Returns the logarithm of a modulus, clamped since only changes near the unit circle matter. */
  private static double clampedLogModulus(RefinedOrbit orbit, int rank) {
    return Math.max(-1, Math.min(1, StrictMath.log(orbit.monodromy.modulus(rank))));
  }
}
