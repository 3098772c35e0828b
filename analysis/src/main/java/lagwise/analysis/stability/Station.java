package lagwise.analysis.stability;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** An equilibrium and its roots at one value of a parameter that is being followed. */
record Station(double value, Linearisation roots) {
  /** How many roots are verified at each station; those met beyond them are watched too. */
  static final int WATCHED = 3;

  double[] state() {
    return roots.state;
  }

  /** Returns the size of the root nearest to zero. */
  double smallestRoot() {
    return roots.decisive().stream().mapToDouble(Root::size).min().orElse(0);
  }

  /**
   * Returns how far the parameter can go in a direction before the stability changes, if every root
   * keeps the speed that it has between here and a station close by.
   */
  double reach(Station close, double direction) {
    List<Root> here = roots.decisive();
    List<Root> there = close.roots.decisive();
    boolean isUnstable = roots.isUnstable();
    double reach = isUnstable ? 0 : Double.POSITIVE_INFINITY;
    for (int i = 0; i < here.size(); i++) {
      Root root = here.get(i);
      Root moved = Collections.min(there, Comparator.comparingDouble(root::distance));
      if (roots.side(root) != (isUnstable ? 1 : -1)
          || (i >= WATCHED && root.distance(moved) > 0.01 * root.size())) {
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
