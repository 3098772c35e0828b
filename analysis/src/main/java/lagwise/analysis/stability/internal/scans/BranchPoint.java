package lagwise.analysis.stability.internal.scans;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.DoubleStream;
import lagwise.analysis.stability.Root;
import lagwise.analysis.stability.internal.equilibria.EquilibriumSolver;
import lagwise.analysis.stability.internal.roots.CharacteristicRoots;
import lagwise.analysis.stability.internal.roots.Roots;

/** An equilibrium and its roots at one value of a parameter that is being followed. */
record BranchPoint(double value, CharacteristicRoots roots) {
  /** How many roots are verified at each point. Any further ones found are tracked too. */
  private static final int VERIFIED_ROOTS = 3;

  BranchPoint(double value, EquilibriumSolver solver, double[] state, List<Root> guesses) {
    this(value, CharacteristicRoots.withFurtherRoots(solver, state, VERIFIED_ROOTS, guesses));
  }

  double[] state() {
    return roots.state;
  }

  double smallestModulus() {
    DoubleStream moduli = roots.nontrivial().stream().mapToDouble(Roots::modulus);
    return moduli.min().orElse(Double.POSITIVE_INFINITY);
  }

  /**
   * Predicts how far the parameter can go in a direction before the stability changes, by linear
   * extrapolation of each root from a nearby point.
   */
  double distanceToCrossing(BranchPoint nearby, double direction) {
    List<Root> here = roots.nontrivial();
    List<Root> there = nearby.roots.nontrivial();
    boolean isUnstable = roots.isUnstable();
    double limit = isUnstable ? 0 : Double.POSITIVE_INFINITY;
    for (int i = 0; i < here.size() && !there.isEmpty(); i++) {
      Root root = here.get(i);
      Root moved =
          Collections.min(there, Comparator.comparingDouble(other -> Roots.distance(root, other)));
      if (!isUnstable && i < VERIFIED_ROOTS && roots.period().isPresent()) {
        limit =
            Math.min(limit, distanceToResonance(root, moved, (nearby.value - value) * direction));
      }
      if (roots.side(root) != (isUnstable ? 1 : -1)
          || (i >= VERIFIED_ROOTS && Roots.distance(root, moved) > 0.01 * Roots.modulus(root))) {
        continue;
      }
      double shift = moved.re() - root.re();
      double distance = -root.re() / shift * (nearby.value - value) * direction;
      boolean approaches = distance > 0 && Math.abs(shift) > 4 * (root.error() + moved.error());
      distance = approaches ? distance : Double.POSITIVE_INFINITY;
      limit = isUnstable ? Math.max(limit, distance) : Math.min(limit, distance);
    }
    return limit;
  }

  /**
   * A pair of multipliers can meet on the real axis and part along it, with no warning from their
   * modulus. To destabilise, such a resonance must be about as wide as the pair is damped.
   */
  private double distanceToResonance(Root root, Root moved, double offset) {
    double top = Math.PI / roots.period().orElseThrow();
    double shift = moved.im() - root.im();
    double gap = shift / offset > 0 ? top - root.im() : root.im();
    boolean isPair = root.im() > 0 && root.im() < top * (1 - 1e-12);
    return isPair && Math.abs(shift) > 4 * (root.error() + moved.error())
        ? Math.max(gap, -root.re()) * Math.abs(offset / shift)
        : Double.POSITIVE_INFINITY;
  }
}
