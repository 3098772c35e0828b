package lagwise.analysis.stability.internal.roots;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.Predicate;
import lagwise.analysis.stability.Root;
import lagwise.analysis.stability.internal.equations.ConservedQuantity;
import lagwise.analysis.stability.internal.equations.HigherDerivatives;
import lagwise.analysis.stability.internal.equations.VectorField;
import lagwise.analysis.stability.internal.equilibria.EquilibriumSolver;
import lagwise.analysis.stability.internal.numerics.Numerics;
import org.ejml.data.ZMatrixRMaj;
import org.hipparchus.complex.Complex;

/**
 * The normal form {@code z' = i omega z + c1 z |z|^2} at a Hopf point, and the first Lyapunov
 * coefficient {@code l1 = Re(c1) / omega} (Kuznetsov, "Elements of Applied Bifurcation Theory",
 * with the characteristic matrix Delta in place of {@code z I - A}).
 *
 * <pre>
 * c1  = p (C(q, q, q*) + B(q*, h20) + 2 B(q, h11)) / 2
 * h20 = Delta(2 i omega)^-1 B(q, q)
 * h11 = Delta(0)^-1 B(q, q*)</pre>
 *
 * <p>B and C are the second and third derivatives of the right-hand side. The right and left null
 * vectors q and p of Delta(i omega) are scaled so that {@code p Delta'(i omega) q = 1}.
 */
public final class HopfNormalForm {
  /** A real part below this fraction of the terms is within the error of the Hopf point itself. */
  private static final double CANCELLATION_TOLERANCE = 1e-10;

  private static final double RESONANCE = 1e-7;

  /** The eigenvector q, of length 1. */
  public final Complex[] eigenvector;

  private final EquilibriumSolver solver;
  private final VectorField field;
  private final double[] state;
  private final double omega;
  private final HigherDerivatives higher;
  private final NonlinearEigenproblem eigenproblem;
  private final Complex[] adjoint;
  private Complex c1 = Complex.ZERO;

  /** The size of c1 before its terms cancel. */
  private double magnitude;

  public HopfNormalForm(
      EquilibriumSolver solver, double[] state, double omega, HigherDerivatives higher) {
    this.solver = solver;
    this.state = state;
    this.omega = omega;
    this.higher = higher;
    field = solver.field;
    eigenproblem = new NonlinearEigenproblem(field, state);
    Complex root = new Complex(0, omega);
    eigenvector = eigenproblem.nullVector(root, false);
    Complex[] left = eigenproblem.nullVector(root, true);
    Complex[] derivative = eigenproblem.times(eigenproblem.delta.derivativeAt(root), eigenvector);
    Complex scale = NonlinearEigenproblem.dot(left, derivative);
    adjoint = eigenproblem.vector(i -> left[i].divide(scale));

    Complex[] q = atLags(eigenvector, omega);
    Complex[] qBar = Arrays.stream(q).map(Complex::conjugate).toArray(Complex[]::new);
    Complex[] h20 =
        eigenproblem.solve(eigenproblem.delta.at(root.multiply(2)), multilinearForm(q, q));
    addTerm(0.5, q, q, qBar);
    addTerm(0.5, qBar, atLags(h20, 2 * omega));
    addTerm(1, q, atLags(h11(q, qBar), 0));
  }

  /** Returns the first Lyapunov coefficient, which is negative at a supercritical point. */
  public double l1() {
    return c1.getReal() / omega;
  }

  /** Returns the |z| at which the nonlinear terms rival the linear ones, if there are any. */
  public double nonlinearAmplitude() {
    return Math.sqrt(omega / magnitude);
  }

  /** Returns why the sign of l1 does not tell the direction, given the roots at this point. */
  public Optional<String> whyUndecided(CharacteristicRoots roots) {
    if (field.isOnSwitch(state)) {
      return Optional.of("the equilibrium lies on a corner or jump of the equations");
    }
    if (field.equations.lags.averagesNonlinearTerm()) {
      return Optional.of("a distributed delay averages a term that is not linear in the states");
    }
    Predicate<Root> isOnAxis =
        root -> Math.abs(root.re()) <= RESONANCE * Roots.modulus(root) + 4 * root.error();
    if (roots.nontrivial().stream().filter(isOnAxis).mapToInt(Root::multiplicity).sum() > 1) {
      return Optional.of("further roots lie on the imaginary axis there");
    }
    if (!Double.isFinite(l1() + magnitude)) {
      return Optional.of("the equations have no finite second or third derivative there");
    }
    if (Math.abs(c1.getReal()) <= CANCELLATION_TOLERANCE * magnitude) {
      return Optional.of("l1 is zero to rounding error, so terms of higher order decide");
    }
    return Optional.empty();
  }

  /** Returns h11. Each conserved quantity replaces the equation that it makes redundant. */
  private Complex[] h11(Complex[] q, Complex[] qBar) {
    ZMatrixRMaj atZero = eigenproblem.delta.at(Complex.ZERO);
    Complex[] rhs = multilinearForm(q, qBar);
    for (ConservedQuantity quantity : solver.conserved) {
      double inTransit = 0;
      for (int lag = 1; lag < field.delays.length; lag++) {
        Complex[] quadratic = multilinearForm(onlyAt(lag, q), onlyAt(lag, qBar));
        inTransit += field.delays[lag] * quantity.weighted(part(quadratic, false));
      }
      double[] gradient = quantity.gradient(state);
      for (int j = 0; j < gradient.length; j++) {
        atZero.set(quantity.row, j, gradient[j], 0);
      }
      rhs[quantity.row] = new Complex(-inTransit);
    }
    return eigenproblem.solve(atZero, rhs);
  }

  private void addTerm(double factor, Complex[]... directions) {
    c1 = c1.add(NonlinearEigenproblem.dot(adjoint, multilinearForm(directions)).multiply(factor));
    double[][] sizes = new double[directions.length][];
    Arrays.setAll(sizes, k -> Arrays.stream(directions[k]).mapToDouble(Complex::norm).toArray());
    double[] terms = higher.magnitudes(field, state, sizes);
    for (int i = 0; i < terms.length; i++) {
      magnitude += factor * adjoint[i].norm() * terms[i];
    }
  }

  /** Evaluates B or C on complex directions, by expanding them into real and imaginary parts. */
  private Complex[] multilinearForm(Complex[]... directions) {
    Complex[] sum = eigenproblem.vector(i -> Complex.ZERO);
    for (int choice = 0; choice < 1 << directions.length; choice++) {
      double[][] parts = new double[directions.length][];
      Complex factor = Complex.ONE;
      for (int k = 0; k < parts.length; k++) {
        boolean isImaginary = (choice >> k & 1) == 1;
        parts[k] = part(directions[k], isImaginary);
        factor = isImaginary ? factor.multiply(Complex.I) : factor;
      }
      double[] values = higher.at(field, state, parts);
      for (int i = 0; i < sum.length; i++) {
        sum[i] = sum[i].add(factor.multiply(values[i]));
      }
    }
    return sum;
  }

  /** Returns the values of {@code vector exp(i frequency t)} at every lag. */
  private Complex[] atLags(Complex[] vector, double frequency) {
    return field.lags.stream()
        .map(lag -> lag.laplaceTransform(new Complex(0, frequency)).value())
        .flatMap(factor -> Arrays.stream(vector).map(factor::multiply))
        .toArray(Complex[]::new);
  }

  private Complex[] onlyAt(int lag, Complex[] direction) {
    Complex[] part = new Complex[direction.length];
    Arrays.setAll(part, i -> i / field.size == lag ? direction[i] : Complex.ZERO);
    return part;
  }

  private static double[] part(Complex[] vector, boolean isImaginary) {
    return Numerics.vector(vector.length, i -> NonlinearEigenproblem.part(vector[i], isImaginary));
  }
}
