package lagwise.analysis.stability.internal.scans;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import lagwise.analysis.stability.Root;
import lagwise.analysis.stability.internal.roots.Linearisation;
import lagwise.analysis.stability.internal.roots.Roots;

/** An equilibrium and its roots at one value of a parameter that is being followed. */
record BranchPoint(double value, Linearisation roots) {
  /** How many roots are verified at each point; those met beyond them are watched too. */
  static final int WATCHED = 3;

  double[] state() {
    return roots.state;
  }

  /** Returns the real part of the leading root, which must exist. */
  double growth() {
    return roots.decisive().get(0).re();
  }

  /** Returns the size of the root nearest to zero. */
  double smallestRoot() {
    return roots.decisive().stream()
        .mapToDouble(Roots::size)
        .min()
        .orElse(Double.POSITIVE_INFINITY);
  }

  /**
   * Returns how far the parameter can go in a direction before the stability changes, if every root
   * keeps the speed that it has between here and a point close by.
   */
  double reach(BranchPoint close, double direction) {
    List<Root> here = roots.decisive();
    List<Root> there = close.roots.decisive();
    boolean isUnstable = roots.isUnstable();
    double reach = isUnstable ? 0 : Double.POSITIVE_INFINITY;
    for (int i = 0; i < here.size() && !there.isEmpty(); i++) {
      Root root = here.get(i);
      Root moved =
          Collections.min(there, Comparator.comparingDouble(other -> Roots.distance(root, other)));
      if (roots.side(root) != (isUnstable ? 1 : -1)
          || (i >= WATCHED && Roots.distance(root, moved) > 0.01 * Roots.size(root))) {
        continue;
      }
      double shift = moved.re() - root.re();
      double distance = -root.re() / shift * (close.value - value) * direction;
      boolean approaches = distance > 0 && Math.abs(shift) > 4 * (root.error() + moved.error());
      distance = approaches ? distance : Double.POSITIVE_INFINITY;
      reach = isUnstable ? Math.max(reach, distance) : Math.min(reach, distance);
    }
    return reach;
  }
}
