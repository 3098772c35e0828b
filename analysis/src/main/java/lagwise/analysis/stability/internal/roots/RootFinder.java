package lagwise.analysis.stability.internal.roots;

import java.util.List;
import lagwise.analysis.stability.Root;

/** The roots of one block that are known so far, and the means to learn more. */
sealed interface RootFinder permits BisectionRootFinder, PseudospectralRootFinder {
  /** Asks for every root that is met on the way. */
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

  /**
   * Looks harder, unless that is useless or would pass this degree of collocation or the limits.
   */
  boolean refine(int maxDegree);

  /** Returns whether the known roots are all that have this real part or more. */
  boolean isCompleteFrom(double realPart);
}
