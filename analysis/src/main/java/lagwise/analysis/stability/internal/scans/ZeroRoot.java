package lagwise.analysis.stability.internal.scans;

import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import lagwise.analysis.stability.Crossing;
import lagwise.analysis.stability.Crossing.Direction;
import lagwise.analysis.stability.Crossing.Kind;
import lagwise.analysis.stability.internal.equations.VectorField;
import lagwise.analysis.stability.internal.roots.Roots;
import lagwise.diagnostics.Code;

/**
 * A parameter value at which a real root reaches zero. It is classified as a fold, transcritical or
 * pitchfork bifurcation from the {@link LyapunovSchmidtReduction}. The value is inexact, so a
 * derivative counts as zero if it is far smaller there than at a neighbouring point. That test
 * needs no scale for the states or the parameter.
 *
 * @param point the point of the branch that is nearest to the value
 */
record ZeroRoot(ParameterScan scan, Findings findings, double value, BranchPoint point, Fate fate) {
  /** The neighbour's root is at least this many times as large as the point's. */
  private static final double SEPARATION = 1e4;

  /** Along a pitchfork's side branch g'' falls as the root's square root, so to 0.01 or less. */
  private static final double VANISHING = 0.1;

  /** What the branch does there. */
  enum Fate {
    CONTINUES,
    LEAVES_REGION,
    ENDS
  }

  Crossing classify(List<BranchPoint> branch) {
    VectorField field = scan.solverAt(point.value()).field;
    if (field.isLinear()) {
      return fate == Fate.ENDS ? decided(Kind.FOLD, Direction.NONE) : other(value);
    }
    if (field.isOnSwitch(point.state())) {
      return undecided("the equilibrium lies on a corner or jump of the equations");
    }
    if (rootsAtZero() > 1) {
      return undecided("several roots are zero there");
    }
    BranchPoint neighbour = neighbour(branch);
    LyapunovSchmidtReduction atPoint = reduced(point);
    LyapunovSchmidtReduction atNeighbour = reduced(neighbour);
    LyapunovSchmidtReduction.Pivot pivot = atPoint.pivot(atNeighbour);
    double[] here = atPoint.derivatives(pivot);
    double[] there = atNeighbour.derivatives(pivot);
    boolean isQuadratic = Math.abs(here[1]) > VANISHING * Math.abs(there[1]);
    if (!Double.isFinite(here[1] + there[1] + (isQuadratic ? 0 : here[2] + there[2]))) {
      return undecided("the equations have no finite second or third derivative there");
    }
    if (isQuadratic) {
      boolean isFold =
          fate == Fate.ENDS || (fate == Fate.LEAVES_REGION && turnsBack(branch, neighbour, pivot));
      return decided(isFold ? Kind.FOLD : Kind.TRANSCRITICAL, Direction.NONE);
    }
    if (!(Math.abs(here[2]) > VANISHING * Math.abs(there[2]))) {
      return undecided("the quadratic and cubic terms both vanish there");
    }
    // g' u + g''' u^3 / 6 has side branches where the signs differ. On one of those, they agree.
    boolean hasSideBranches = (there[0] < 0) != (here[2] < 0);
    boolean isSupercritical =
        fate == Fate.CONTINUES
            ? hasSideBranches == neighbour.roots().isUnstable()
            : !neighbour.roots().isUnstable();
    return decided(
        Kind.TRANSCRITICAL, isSupercritical ? Direction.SUPERCRITICAL : Direction.SUBCRITICAL);
  }

  private int rootsAtZero() {
    return point.roots().nontrivial().stream()
        .filter(root -> Roots.modulus(root) <= 10 * point.smallestModulus() + 4 * root.error())
        .mapToInt(root -> root.multiplicity() * (root.im() == 0 ? 1 : 2))
        .sum();
  }

  private BranchPoint neighbour(List<BranchPoint> branch) {
    return branch.stream()
        .filter(other -> distance(other) >= 1e3 * scan.minStep(value))
        .filter(other -> other.smallestModulus() >= SEPARATION * point.smallestModulus())
        .min(Comparator.comparingDouble(this::distance))
        .orElseGet(() -> Collections.max(branch, Comparator.comparingDouble(this::distance)));
  }

  /** Near a fold g' grows as the square root of the distance, and otherwise in proportion to it. */
  private boolean turnsBack(
      List<BranchPoint> branch, BranchPoint near, LyapunovSchmidtReduction.Pivot pivot) {
    BranchPoint far =
        branch.stream()
            .filter(other -> distance(other) >= 4 * distance(near))
            .min(Comparator.comparingDouble(this::distance))
            .orElse(null);
    return far != null
        && reduced(far).derivatives(pivot)[0] / reduced(near).derivatives(pivot)[0]
            < StrictMath.pow(distance(far) / distance(near), 0.75);
  }

  private double distance(BranchPoint other) {
    return Math.abs(other.value() - value);
  }

  private LyapunovSchmidtReduction reduced(BranchPoint at) {
    return new LyapunovSchmidtReduction(
        scan.solverAt(at.value()), at.state(), scan.higherDerivatives());
  }

  private Crossing decided(Kind kind, Direction direction) {
    return new Crossing(value, 0, kind, direction, Double.NaN);
  }

  /** A branch that ends with a zero root has met another, whatever the order of the contact. */
  private Crossing undecided(String reason) {
    if (fate == Fate.ENDS) {
      return decided(Kind.FOLD, Direction.NONE);
    }
    String template = "the kind of bifurcation at {} cannot be decided, because {reason}";
    findings.warn(Code.UNDECIDED_BIFURCATION, template, scan.describe(value), reason);
    return other(value);
  }

  /** Returns a change of stability of no named kind. */
  static Crossing other(double value) {
    return new Crossing(value, 0, Kind.TRANSCRITICAL, Direction.UNDECIDED, Double.NaN);
  }
}
