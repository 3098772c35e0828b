package lagwise.analysis.stability.internal.roots;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import lagwise.analysis.stability.Root;

/** Distances between roots, and the merging of those that coincide. */
public final class Roots {
  private Roots() {}

  public static double modulus(Root root) {
    return Math.hypot(root.re(), root.im());
  }

  public static double distance(Root a, Root b) {
    return Math.hypot(a.re() - b.re(), a.im() - b.im());
  }

  /** Returns the multiplicity, doubled for a conjugate pair. */
  static int countWithConjugates(Root root) {
    return root.im() > 0 ? 2 * root.multiplicity() : root.multiplicity();
  }

  /** Merges roots that agree to a relative tolerance or within their errors. Rightmost first. */
  public static List<Root> merged(List<Root> roots, double tolerance) {
    List<Root> merged = new ArrayList<>();
    for (Root root : roots) {
      Root joined = root;
      for (int i = merged.size() - 1; i >= 0; i--) {
        Root other = merged.get(i);
        double gap = distance(root, other);
        if (gap <= tolerance * modulus(root) + 4 * (root.error() + other.error())) {
          joined = joined(joined, merged.remove(i));
        }
      }
      merged.add(joined);
    }
    merged.sort(Comparator.comparingDouble(Root::re).reversed().thenComparingDouble(Root::im));
    return merged;
  }

  private static Root joined(Root a, Root b) {
    boolean isReal = a.im() == 0 || b.im() == 0;
    int both = countWithConjugates(a) + countWithConjugates(b);
    double weight = (double) countWithConjugates(b) / both;
    return new Root(
        a.re() + weight * (b.re() - a.re()),
        isReal ? 0 : a.im() + weight * (b.im() - a.im()),
        isReal ? both : both / 2,
        Math.max(distance(a, b), Math.max(a.error(), b.error())));
  }
}
