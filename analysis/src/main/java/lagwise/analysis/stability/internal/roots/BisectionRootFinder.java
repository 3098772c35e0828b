package lagwise.analysis.stability.internal.roots;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.PriorityQueue;
import java.util.function.Predicate;
import lagwise.analysis.stability.Root;
import lagwise.analysis.stability.internal.lags.DelayKernel;
import org.hipparchus.complex.Complex;

/**
 * Finds roots from the right, by bisecting rectangles in which the argument principle counts any,
 * and then Newton's method. It serves distributed delays, whose long tails give spurious roots in a
 * pseudospectral discretisation, and large blocks, for which that costs too much. A rectangle needs
 * no bisection if guesses have led to all its roots.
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
    static Box around(Complex z, double radius) {
      double re = z.getReal();
      return new Box(
          re - radius, re + radius, z.getImaginary() - radius, z.getImaginary() + radius, 0);
    }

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

  /** Where the first strip ends, if guesses have shown that. */
  private final OptionalDouble firstLine;

  BisectionRootFinder(IrreducibleBlock block, int needed, List<Root> guesses) {
    this.block = block;
    double leftmost = block.maxDelay > 0 ? Double.NEGATIVE_INFINITY : -2 * block.norm;
    limit = block.kernels().stream().mapToDouble(DelayKernel::searchLimit).max().orElse(leftmost);
    guesses.stream().limit(MAX_GUESSES).forEach(this::correct);
    roots.sort(Comparator.comparingDouble(Root::re).reversed());
    firstLine =
        roots.isEmpty()
            ? OptionalDouble.empty()
            : OptionalDouble.of(
                block.separatingLine(
                    roots, roots.get(Math.min(SCAN_ROOTS, roots.size()) - 1).re()));
    boolean hasMore = needed == ALL && roots.isEmpty();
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
          Double.isFinite(line) ? line : 1.0371 * Math.max(Math.abs(left), block.realPartBound(0));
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
    if (firstLine.isPresent() && line == Double.POSITIVE_INFINITY && cut == CUTS[0]) {
      return Math.max(limit, firstLine.getAsDouble());
    }
    double right = Math.min(0, line);
    // With a tiny delay or none, the first roots lie within the norm.
    boolean isShort = block.kernels().isEmpty() && block.maxDelay * (block.norm - right) < 1;
    return Math.max(
        limit, right - (isShort ? cut * (block.norm - right) : 2 * cut / block.maxDelay));
  }

  /** Keeps the root to which Newton's method leads from a guess, if it is new. */
  private void correct(Root guess) {
    Complex start = new Complex(guess.re(), guess.im());
    converge(
            start,
            guess.multiplicity(),
            roots,
            z -> z.getReal() > limit && z.subtract(start).norm() < block.scale(start))
        .filter(
            found ->
                rootsIn(Box.around(found.root(), CLUSTER_TOLERANCE * block.scale(found.root())))
                    == 0)
        .ifPresent(found -> add(found.root(), guess.multiplicity(), found.error()));
  }

  /** Counts the known roots in a box, with their conjugates. */
  private int rootsIn(Box box) {
    int count = 0;
    for (Root root : roots) {
      Complex z = new Complex(root.re(), root.im());
      count += box.contains(z) ? root.multiplicity() : 0;
      count += root.im() > 0 && box.contains(z.conjugate()) ? root.multiplicity() : 0;
    }
    return count;
  }

  /** Estimates how many samples a contour needs along the vertical line at this real part. */
  private double contourPoints(double realPart) {
    double height = block.imaginaryPartBound(realPart);
    return height * block.phaseRate(new Complex(realPart, height));
  }

  private void search(Box box) {
    if (box.top < 0 || (firstLine.isPresent() && rootsIn(box) == box.count) || tryNewton(box)) {
      return;
    }
    boolean isSmall = box.size() <= CLUSTER_TOLERANCE * (box.centre().norm() + 1e-6 * block.norm);
    if (isSmall || !bisect(box)) {
      // Rounding errors prevent further bisection, as they do near a multiple root.
      if (box.size() <= 1e-4 * block.scale(box.centre())) {
        replaceRootsIn(box, box.centre(), box.size());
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
    Optional<NewtonIterate> result = converge(box.centre(), box.count, List.of(), box::contains);
    result.ifPresent(found -> replaceRootsIn(box, found.root(), found.error()));
    return result.isPresent();
  }

  private Optional<NewtonIterate> converge(
      Complex guess, int multiplicity, List<Root> deflated, Predicate<Complex> region) {
    Predicate<NewtonIterate> isClose =
        last -> last.error() <= CLUSTER_TOLERANCE * block.scale(last.root());
    return NewtonIterate.converge(
            guess, z -> correction(z, multiplicity, deflated), 30, isClose, region)
        .filter(isClose)
        .filter(last -> multiplicity == 1 || multiplicityAt(last.root()) == multiplicity);
  }

  private int multiplicityAt(Complex z) {
    return ArgumentPrinciple.countAround(block, z, CLUSTER_TOLERANCE * block.scale(z)).orElse(0);
  }

  /** Records a box's one root, of which a guess may have given a part. */
  private void replaceRootsIn(Box box, Complex z, double error) {
    roots.removeIf(
        root -> firstLine.isPresent() && box.contains(new Complex(root.re(), root.im())));
    add(z, box.count, error);
  }

  /** Returns Newton's correction, with some roots divided out (Maehly's implicit deflation). */
  private Complex correction(Complex z, int multiplicity, List<Root> deflated) {
    Complex logDerivative = block.matrix.determinant(z).logDerivative();
    for (Root root : deflated) {
      Complex distance = z.subtract(new Complex(root.re(), root.im()));
      logDerivative = logDerivative.subtract(distance.reciprocal().multiply(root.multiplicity()));
    }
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
