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
