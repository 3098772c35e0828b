package lagwise.analysis.stability.internal.roots;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import lagwise.analysis.stability.Root;
import lagwise.analysis.stability.internal.numerics.Numerics;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;
import org.ejml.dense.row.decompose.lu.LUDecompositionAlt_ZDRM;
import org.ejml.dense.row.linsol.lu.LinearSolverLu_ZDRM;
import org.hipparchus.complex.Complex;

/**
 * Finds the roots of a block with discrete delays. The {@link InfinitesimalGenerator} gives
 * estimates, Newton's method corrects them, and the {@link ArgumentPrinciple} checks their number.
 */
final class PseudospectralRootFinder implements RootFinder {

  private static final int FIRST_DEGREE = 8;
  private static final int MAX_ORDER = 1200;
  private static final int MAX_DEGREE = 700;
  private static final double CLUSTER_TOLERANCE = 2e-7;

  /** Eigenvalues cost the cube of the order, so a large block tries a coarse grid first. */
  private static final int CHEAP_ORDER = 600;

  /** How far Newton's method may move an estimate, as a fraction of its scale. */
  private static final double MAX_CORRECTION = 0.02;

  private final IrreducibleBlock block;
  private final InfinitesimalGenerator generator;
  private final int needed;
  private int degree;
  private List<Root> roots = List.of();
  private double verifiedFrom = Double.POSITIVE_INFINITY;

  PseudospectralRootFinder(IrreducibleBlock block, int needed) {
    this.block = block;
    this.needed = needed;
    generator = new InfinitesimalGenerator(block);
    degree = firstDegree(needed == ALL ? MAX_ORDER : CHEAP_ORDER);
    compute();
  }

  private int firstDegree(int maxOrder) {
    int first = FIRST_DEGREE;
    while (first > 2 && generator.order(first) > maxOrder) {
      first--;
    }
    return first;
  }

  @Override
  public List<Root> roots() {
    return roots;
  }

  @Override
  public boolean refine(int maxDegree) {
    int usual = firstDegree(MAX_ORDER);
    int next = degree < usual ? usual : degree * 3 / 2;
    if (block.maxDelay == 0
        || next > Math.min(maxDegree, MAX_DEGREE)
        || generator.order(next) > MAX_ORDER) {
      return false;
    }
    degree = next;
    compute();
    return true;
  }

  @Override
  public boolean isCompleteFrom(double realPart) {
    if (realPart >= verifiedFrom || (block.size == 1 && block.maxDelay == 0)) {
      return true;
    }
    double line = block.separatingLine(roots, realPart);
    List<Root> inside = roots.stream().filter(root -> root.re() > line).toList();
    int known = inside.stream().mapToInt(Roots::countWithConjugates).sum();
    boolean isComplete =
        ArgumentPrinciple.countRightOf(block, line).equals(OptionalInt.of(known))
            && inside.stream().allMatch(this::hasItsMultiplicity);
    verifiedFrom = isComplete ? line : verifiedFrom;
    return isComplete;
  }

  /** Detects two estimates that converged to one simple root while a neighbour was missed. */
  private boolean hasItsMultiplicity(Root root) {
    if (root.multiplicity() == 1) {
      return true;
    }
    double half = 1e-6 * Roots.modulus(root) + 100 * root.error() + 1e-7 * block.norm;
    int known = 0;
    for (Root other : roots) {
      if (Math.abs(other.re() - root.re()) < half) {
        known += Math.abs(other.im() - root.im()) < half ? other.multiplicity() : 0;
        known += other.im() > 0 && other.im() + root.im() < half ? other.multiplicity() : 0;
      }
    }
    return ArgumentPrinciple.countAround(block, new Complex(root.re(), root.im()), half)
        .equals(OptionalInt.of(known));
  }

  private void compute() {
    verifiedFrom = Double.POSITIVE_INFINITY;
    if (block.size == 1 && block.maxDelay == 0) {
      roots = List.of(new Root(block.jacobians.get(0).get(0, 0), 0, 1, 0));
      return;
    }
    Stream<Complex> estimates =
        generator.estimates(degree).stream()
            .filter(z -> z.getImaginary() >= 0 && z.getImaginary() * block.maxDelay <= 2 * degree);
    List<Root> corrected =
        needed == ALL
            ? estimates.flatMap(z -> correct(z).stream()).toList()
            : correctRightmost(estimates);
    roots = Roots.merged(corrected, CLUSTER_TOLERANCE);
  }

  /**
   * Corrects estimates from the right, until no other can be among the needed roots. In a large
   * block that skips most of them, and each would cost many LU factorisations.
   */
  private List<Root> correctRightmost(Stream<Complex> estimates) {
    List<Root> corrected = new ArrayList<>();
    double line = Double.NEGATIVE_INFINITY;
    Comparator<Complex> fromRight = Comparator.comparingDouble(this::maxRealPart).reversed();
    for (Complex estimate : estimates.sorted(fromRight).toList()) {
      if (maxRealPart(estimate) < line) {
        break;
      }
      correct(estimate).ifPresent(corrected::add);
      List<Root> found = Roots.merged(corrected, CLUSTER_TOLERANCE);
      line =
          found.size() < needed
              ? Double.NEGATIVE_INFINITY
              : block.separatingLine(found, found.get(needed - 1).re());
    }
    return corrected;
  }

  /** Returns the greatest real part that correcting an estimate can give. */
  private double maxRealPart(Complex estimate) {
    return estimate.getReal() + MAX_CORRECTION * block.scale(estimate);
  }

  /**
   * Applies nonlinear inverse iteration, which stays quadratic at the semisimple multiple roots of
   * symmetric models. An estimate that is not close to a root is dropped.
   */
  private Optional<Root> correct(Complex estimate) {
    double scale = block.scale(estimate);
    ZMatrixRMaj vector = new ZMatrixRMaj(block.size, 1);
    for (int i = 0; i < block.size; i++) {
      vector.set(i, 0, StrictMath.sin(1 + 2.0 * i * i), 0);
    }
    correction(estimate, vector);
    Optional<NewtonIterate> result =
        NewtonIterate.converge(
            estimate,
            z -> correction(z, vector),
            50,
            last -> last.iterations() > 2,
            z -> z.subtract(estimate).norm() <= MAX_CORRECTION * scale);
    if (result.isEmpty()) {
      // At a defective root the corrections are rounding noise. The root count checks the estimate.
      boolean isKept =
          block.maxDelay == 0
              || ArgumentPrinciple.countAround(block, estimate, 1e-6 * scale).orElse(0) > 1;
      return isKept ? Optional.of(rootAt(estimate, 1e-8 * scale, estimate)) : Optional.empty();
    }
    Complex z = result.get().root();
    double error = result.get().error();
    if (error == 0 && isDefective(z, vector, scale)) {
      error = 1e-8 * scale;
    }
    return error <= 1e-4 * scale ? Optional.of(rootAt(z, error, estimate)) : Optional.empty();
  }

  /** Near a defective root of multiplicity m, a correction covers only 1/m of the distance. */
  private boolean isDefective(Complex z, ZMatrixRMaj vector, double scale) {
    double offset = 1e-6 * scale;
    correction(z.add(offset), vector);
    return correction(z.add(offset), vector).norm() < 0.6 * offset;
  }

  private static Root rootAt(Complex z, double error, Complex estimate) {
    boolean isReal = Math.abs(z.getImaginary()) <= CLUSTER_TOLERANCE * z.norm() + 4 * error;
    double im = Math.abs(z.getImaginary());
    return isReal
        ? new Root(z.getReal(), 0, estimate.getImaginary() > 0 ? 2 : 1, Math.max(error, im))
        : new Root(z.getReal(), im, 1, error);
  }

  /** Returns Newton's correction at z, and improves the null vector in place. */
  private Complex correction(Complex z, ZMatrixRMaj vector) {
    LUDecompositionAlt_ZDRM factors = new LUDecompositionAlt_ZDRM();
    LinearSolverLu_ZDRM solver = new LinearSolverLu_ZDRM(factors);
    ZMatrixRMaj matrix = block.matrix.at(z);
    if (!Numerics.isFinite(matrix.data) || Numerics.maxAbsOrOne(matrix.data) > 1e100) {
      return Complex.NaN;
    }
    solver.setA(matrix);
    for (int i = 0; i < block.size; i++) {
      if (Math.hypot(factors.getLU().getReal(i, i), factors.getLU().getImag(i, i)) < 1e-140) {
        return Complex.ZERO;
      }
    }
    ZMatrixRMaj right = new ZMatrixRMaj(block.size, 1);
    ZMatrixRMaj next = new ZMatrixRMaj(block.size, 1);
    CommonOps_ZDRM.mult(block.matrix.derivativeAt(z), vector, right);
    solver.solve(right, next);
    int largest = 0;
    for (int i = 1; i < block.size; i++) {
      largest =
          Numerics.entry(next, i, 0).norm() > Numerics.entry(next, largest, 0).norm() ? i : largest;
    }
    Complex step = Numerics.entry(vector, largest, 0).divide(Numerics.entry(next, largest, 0));
    double length = Numerics.entry(next, largest, 0).norm();
    Arrays.setAll(vector.data, i -> next.data[i] / length);
    return step;
  }
}
