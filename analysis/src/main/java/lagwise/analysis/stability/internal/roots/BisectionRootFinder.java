package lagwise.analysis.stability.internal.roots;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import lagwise.analysis.stability.Root;
import lagwise.analysis.stability.internal.lags.DelayKernel;
import org.hipparchus.complex.Complex;

/**
 * Finds roots from the right, by bisecting rectangles in which the argument principle counts any,
 * and then Newton's method. It serves distributed delays, whose long tails give spurious roots in a
 * pseudospectral discretisation.
 */
final class BisectionRootFinder implements RootFinder {
  /** Where to bisect: near a half, but not round, so that no edge hits a root at a round value. */
  private static final double[] CUTS = {0.4871237, 0.5377711, 0.4213319};

  private static final double CLUSTER_TOLERANCE = 2e-7;
  private static final int MAX_BOXES = 20_000;
  private static final double MAX_CONTOUR_POINTS = 10_000;

  /** How many roots to find for a parameter scan, as long as they are cheap. */
  private static final int SCAN_ROOTS = 3;

  private static final double CHEAP_CONTOUR_POINTS = 100;

  private record Box(double left, double right, double bottom, double top, int count) {
    boolean contains(Complex z) {
      double re = z.getReal();
      return re >= left && re <= right && z.getImaginary() >= bottom && z.getImaginary() <= top;
    }

    Complex centre() {
      return new Complex((left + right) / 2, (bottom + top) / 2);
    }

    double size() {
      return Math.max(right - left, top - bottom);
    }
  }

  private final IrreducibleBlock block;
  private final double limit;
  private final List<Root> roots = new ArrayList<>();
  private final PriorityQueue<Box> open =
      new PriorityQueue<>(Comparator.comparingDouble(box -> -box.right));

  /** Every root right of this is known, or in an open box. */
  private double line = Double.POSITIVE_INFINITY;

  /** Roots left of this may have been lost, where a count failed. */
  private double lostUpTo = Double.NEGATIVE_INFINITY;

  private int boxes;

  BisectionRootFinder(IrreducibleBlock block, int needed) {
    this.block = block;
    limit = block.kernels().stream().mapToDouble(DelayKernel::searchLimit).max().orElseThrow();
    boolean hasMore = needed == ALL;
    while (hasMore && roots.size() < SCAN_ROOTS) {
      hasMore =
          (!open.isEmpty() || contourPoints(nextLine(CUTS[0])) < CHEAP_CONTOUR_POINTS) && refine(0);
    }
  }

  @Override
  public List<Root> roots() {
    return roots;
  }

  @Override
  public boolean refine(int maxDegree) {
    if (open.isEmpty()) {
      return line > limit && lostUpTo < line && addStrip();
    }
    int known = roots.size();
    if (boxes > MAX_BOXES) {
      return false;
    }
    while (roots.size() == known && !open.isEmpty() && boxes++ <= MAX_BOXES) {
      search(open.remove());
    }
    return true;
  }

  @Override
  public boolean isCompleteFrom(double realPart) {
    return realPart >= line
        && realPart >= lostUpTo
        && (open.isEmpty() || realPart >= open.element().right);
  }

  /** The strip reaches a little below the real axis, so that real roots lie inside it. */
  private boolean addStrip() {
    for (double cut : CUTS) {
      double left = nextLine(cut);
      double right =
          Double.isFinite(line) ? line : 1.0371 * Math.max(-left, block.realPartBound(0));
      double top = 3 * cut * block.imaginaryPartBound(left);
      double bottom = -0.01 * cut * Math.min(top, 1 / block.maxDelay);
      boolean isAffordable = contourPoints(left) < MAX_CONTOUR_POINTS;
      Optional<Box> strip = isAffordable ? counted(left, right, bottom, top) : Optional.empty();
      if (strip.isPresent()) {
        enqueue(strip.get());
        line = left;
        return true;
      }
    }
    lostUpTo = line;
    return false;
  }

  private double nextLine(double cut) {
    return Math.max(limit, Math.min(0, line) - 2 * cut / block.maxDelay);
  }

  /** Estimates how many samples a contour needs along the vertical line at this real part. */
  private double contourPoints(double realPart) {
    double height = block.imaginaryPartBound(realPart);
    return height * block.phaseRate(new Complex(realPart, height));
  }

  private void search(Box box) {
    if (box.top < 0 || tryNewton(box)) {
      return;
    }
    boolean isSmall = box.size() <= CLUSTER_TOLERANCE * (box.centre().norm() + 1e-6 * block.norm);
    if (isSmall || !bisect(box)) {
      // Rounding errors prevent further bisection, as they do near a multiple root.
      if (box.size() <= 1e-4 * block.scale(box.centre())) {
        add(box.centre(), box.count, box.size());
      } else {
        lostUpTo = Math.max(lostUpTo, box.right);
      }
    }
  }

  private boolean bisect(Box box) {
    boolean isWide = box.right - box.left > box.top - box.bottom;
    for (double cut : CUTS) {
      double x = isWide ? box.left + cut * (box.right - box.left) : box.right;
      double y = isWide ? box.top : box.bottom + cut * (box.top - box.bottom);
      Optional<Box> first =
          counted(box.left, x, box.bottom, y).filter(part -> part.count <= box.count);
      if (first.isPresent()) {
        int rest = box.count - first.get().count;
        enqueue(first.get());
        enqueue(new Box(isWide ? x : box.left, box.right, isWide ? box.bottom : y, box.top, rest));
        return true;
      }
    }
    return false;
  }

  /** Tries Newton's method for one root that has the box's whole count as its multiplicity. */
  private boolean tryNewton(Box box) {
    Optional<NewtonIterate> result =
        NewtonIterate.converge(
            box.centre(),
            z -> correction(z, box.count),
            30,
            last -> last.error() <= CLUSTER_TOLERANCE * block.scale(last.root()),
            box::contains);
    if (result.isEmpty()) {
      return false;
    }
    Complex z = result.get().root();
    double error = result.get().error();
    double near = CLUSTER_TOLERANCE * block.scale(z);
    if (error > near
        || (box.count > 1
            && ArgumentPrinciple.countAround(block, z, near).orElse(0) != box.count)) {
      return false;
    }
    add(z, box.count, error);
    return true;
  }

  private Complex correction(Complex z, int multiplicity) {
    Complex logDerivative = block.matrix.determinant(z).logDerivative();
    return logDerivative.isNaN() || logDerivative.isInfinite()
        ? Complex.ZERO
        : logDerivative.reciprocal().multiply(multiplicity);
  }

  private void add(Complex z, int multiplicity, double error) {
    double im = z.getImaginary();
    if (Math.abs(im) <= 1e-13 * block.scale(z) + 4 * error) {
      roots.add(new Root(z.getReal(), 0, multiplicity, Math.max(error, Math.abs(im))));
    } else if (im > 0) {
      roots.add(new Root(z.getReal(), im, multiplicity, error));
    }
  }

  private Optional<Box> counted(double left, double right, double bottom, double top) {
    return ArgumentPrinciple.countInside(block, new Complex(left, bottom), new Complex(right, top))
        .stream()
        .filter(count -> count >= 0)
        .mapToObj(count -> new Box(left, right, bottom, top, count))
        .findFirst();
  }

  private void enqueue(Box box) {
    if (box.count > 0) {
      open.add(box);
    }
  }
}
