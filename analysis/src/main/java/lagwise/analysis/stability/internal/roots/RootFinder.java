package lagwise.analysis.stability.internal.roots;

import java.util.List;
import lagwise.analysis.stability.Root;

/** Finds the characteristic roots of one irreducible block, from the right and on demand. */
sealed interface RootFinder permits BisectionRootFinder, PseudospectralRootFinder {
  /** In place of the number of rightmost roots that are needed, keeps all that are found. */
  int ALL = Integer.MAX_VALUE;

  List<Root> roots();

  /** Searches further. Returns false if that is useless, or would exceed this degree or a limit. */
  boolean refine(int maxDegree);

  /** Returns whether the known roots are all that have this real part or more. */
  boolean isCompleteFrom(double realPart);
}
