package lagwise.analysis.stability.internal.roots;

import java.util.List;
import lagwise.analysis.stability.Root;

/** Finds the characteristic roots of one irreducible block, from the right and on demand. */
sealed interface RootFinder permits BisectionRootFinder, PseudospectralRootFinder {
  /** Asks to keep every root that is found. */
  int ALL = Integer.MAX_VALUE;

  /**
   * Starts the search that suits a block.
   *
   * @param needed how many of the rightmost roots matter, or {@link #ALL}
   */
  static RootFinder of(IrreducibleBlock block, int needed) {
    return block.kernels().isEmpty()
        ? new PseudospectralRootFinder(block, needed)
        : new BisectionRootFinder(block, needed);
  }

  List<Root> roots();

  /** Searches further. Returns false if that is useless, or would exceed this degree or a limit. */
  boolean refine(int maxDegree);

  /** Returns whether the known roots are all that have this real part or more. */
  boolean isCompleteFrom(double realPart);
}
