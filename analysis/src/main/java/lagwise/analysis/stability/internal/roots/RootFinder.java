package lagwise.analysis.stability.internal.roots;

import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import lagwise.analysis.stability.Root;
import org.hipparchus.complex.Complex;

/** Finds the characteristic roots of one irreducible block, from the right and on demand. */
sealed interface RootFinder permits BisectionRootFinder, PseudospectralRootFinder {
  /** In place of the number of rightmost roots that are needed, keeps all that are found. */
  int ALL = Integer.MAX_VALUE;

  /** How many roots of a large block a scan carries from one point to the next. */
  int MAX_GUESSES = 6;

  /**
   * Starts the search that suits a block.
   *
   * @param needed how many of the rightmost roots matter, or {@link #ALL}
   * @param guesses the roots at nearby parameter values, if any
   * @param mayBisect whether to search a large block without a discretisation, where that is
   *     cheaper
   */
  static RootFinder of(IrreducibleBlock block, int needed, List<Root> guesses, boolean mayBisect) {
    if (!block.isLarge()) {
      return block.kernels().isEmpty()
          ? new PseudospectralRootFinder(block, needed)
          : new BisectionRootFinder(block, needed, List.of());
    }
    boolean isBanded =
        4 * block.matrix.bandwidth() <= block.size && block.maxDelay * block.norm > 0.01;
    return !block.kernels().isEmpty() || (mayBisect && (isBanded || !guesses.isEmpty()))
        ? new BisectionRootFinder(block, needed, guesses)
        : new PseudospectralRootFinder(block, needed == ALL ? MAX_GUESSES : needed);
  }

  List<Root> roots();

  /** Searches further. Returns false if that is useless, or would exceed this degree or a limit. */
  boolean refine(int maxDegree);

  /** Returns whether the known roots are all that have this real part or more. */
  boolean isCompleteFrom(double realPart);

  /**
   * A step of Newton's method on a characteristic root. Callers supply the correction.
   *
   * @param error the size of the last correction
   */
  record NewtonIterate(Complex root, double error, int iterations) {
    /**
     * Iterates until the correction reaches rounding level.
     *
     * @param mayStall whether to stop at an iterate if the next correction is no smaller than its
     *     own
     * @return empty if an iterate leaves the region
     */
    static Optional<NewtonIterate> converge(
        Complex guess,
        UnaryOperator<Complex> correction,
        int maxIterations,
        Predicate<NewtonIterate> mayStall,
        Predicate<Complex> region) {
      NewtonIterate last = new NewtonIterate(guess, Double.POSITIVE_INFINITY, 0);
      while (last.iterations < maxIterations && last.error > 4e-16 * last.root.norm()) {
        Complex step = correction.apply(last.root);
        if (step.norm() >= last.error && mayStall.test(last)) {
          break;
        }
        last = new NewtonIterate(last.root.subtract(step), step.norm(), last.iterations + 1);
        if (!region.test(last.root)) {
          return Optional.empty();
        }
      }
      return Optional.of(last);
    }
  }
}
