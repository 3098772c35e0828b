package lagwise.analysis.stability.internal.equilibria;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.equations.DifferentiableEquations;
import lagwise.analysis.stability.internal.equations.VectorField;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import org.ejml.data.DMatrixRMaj;
import org.hipparchus.util.MathArrays;

/** Multistart Newton search for equilibria. The starts are seeded, so results are reproducible. */
public final class EquilibriumSearch {
  /** How many random starts to try where the search is repeated at many parameter values. */
  public static final int QUICK_STARTS = 6;

  private static final int MAX_EQUILIBRIA = 50;

  private final EquilibriumSolver solver;
  private final VectorField field;
  private final List<double[]> found = new ArrayList<>();
  private boolean hasContinuum;

  public EquilibriumSearch(EquilibriumSolver solver) {
    this.solver = solver;
    field = solver.field;
  }

  public static int thoroughStarts(DifferentiableEquations equations) {
    return equations.size <= 16 ? 240 : 36;
  }

  /** Returns the equilibrium without infection that Newton's method finds from the start. */
  public static Optional<double[]> diseaseFree(EquilibriumSolver solver) {
    VectorField field = solver.field;
    List<Integer> infected = field.equations.infected;
    double[] start = field.initial.clone();
    Optional<double[]> best = Optional.empty();
    for (int attempt = 0; attempt < 4; attempt++) {
      infected.forEach(state -> start[state] = 0);
      Optional<double[]> result = solver.solve(start, infected).filter(field::isFeasible);
      double growth = StrictMath.pow(1000, attempt);
      // Births that are proportional to a population also allow an empty one.
      if (result.isPresent() && Arrays.stream(result.get()).anyMatch(value -> value != 0)) {
        best = result;
        int[] extinct = extinctPopulations(field, result.get());
        if (extinct.length == 0) {
          break;
        }
        Arrays.stream(extinct).forEach(i -> start[i] = 30 * growth * field.typicalSizes[i]);
      } else {
        Arrays.setAll(start, i -> growth * field.typicalSizes[i]);
      }
    }
    return best.or(() -> solver.solve(new double[start.length], infected));
  }

  /** Returns the uninfected states that are 0 at x, but start above zero and would grow. */
  private static int[] extinctPopulations(VectorField field, double[] x) {
    DMatrixRMaj jacobian = field.jacobian(x);
    return IntStream.range(0, x.length)
        .filter(i -> x[i] == 0 && field.initial[i] > 0 && jacobian.get(i, i) > 0)
        .filter(i -> !field.equations.infected.contains(i))
        .toArray();
  }

  /** Returns the distinct equilibria reached from the hints and from random starts. */
  public List<double[]> run(List<double[]> hints, int starts) {
    if (!field.equations.infected.isEmpty()) {
      diseaseFree(solver).ifPresent(this::addIfNew);
    }
    double ofDiseaseFree = found.isEmpty() ? 0 : Numerics.maxAbsOrOne(found.get(0));
    double scale = Math.max(Numerics.maxAbsOrOne(field.initial), ofDiseaseFree);
    hints.forEach(this::tryFrom);
    tryFrom(field.initial);
    tryFrom(new double[field.size]);
    tryRandom(starts, state -> scale);
    if (Arrays.stream(field.typicalSizes)
        .anyMatch(unit -> unit < 1e-6 * scale || unit > 1e6 * scale)) {
      tryRandom(starts, state -> field.typicalSizes[state]);
    }
    return found;
  }

  private void tryRandom(int starts, IntToDoubleFunction scales) {
    Random random = new Random(0);
    for (int i = 0; i < starts && found.size() < MAX_EQUILIBRIA; i++) {
      double size = i < starts / 2 ? 1 : StrictMath.pow(10, random.nextDouble(-3, 6));
      double decades = i < 2 ? 0.3 : 3;
      double[] start = random.doubles(field.size, -decades, 0.5).toArray();
      Arrays.setAll(start, j -> scales.applyAsDouble(j) * size * StrictMath.pow(10, start[j]));
      switch (i % 3) {
        case 0 -> tryFrom(solver.towardsInterior(start));
        case 1 -> tryFrom(start);
        default -> tryFrom(withRandomSignsAndZeros(start, random));
      }
    }
  }

  public List<Diagnostic> warnings() {
    List<Diagnostic> warnings = new ArrayList<>();
    if (hasContinuum) {
      String text = "the equilibria form a continuous family, of which only one member is given";
      warnings.add(Code.CONTINUUM_OF_EQUILIBRIA.of(text));
    }
    if (found.size() >= MAX_EQUILIBRIA) {
      String template = "the search stopped at {count} equilibria; there may be more";
      warnings.add(Code.TOO_MANY_EQUILIBRIA.of(template, MAX_EQUILIBRIA));
    }
    return warnings;
  }

  private double[] withRandomSignsAndZeros(double[] start, Random random) {
    for (int i = 0; i < start.length; i++) {
      double sign = field.equations.mustBeNonnegative(i) || random.nextInt(3) == 0 ? 1 : -1;
      start[i] *= start.length > 1 && random.nextInt(3) == 0 ? 0 : sign;
    }
    return start;
  }

  private void tryFrom(double[] start) {
    solver.solve(start).filter(field::isFeasible).ifPresent(this::addIfNew);
  }

  private void addIfNew(double[] x) {
    if (found.stream().anyMatch(known -> isSame(known, x))) {
      return;
    }
    boolean isOnContinuum = solver.isSingular(x) && hasNeighbour(x);
    if (!(isOnContinuum && hasContinuum)) {
      found.add(x);
    }
    hasContinuum |= isOnContinuum;
  }

  private boolean hasNeighbour(double[] x) {
    double offset = 1e-3 * Numerics.maxAbsOrOne(x);
    for (int i = 0; i < x.length; i++) {
      double[] moved = x.clone();
      moved[i] += offset;
      double gap = solver.solve(moved).map(y -> MathArrays.distanceInf(x, y)).orElse(0.0);
      if (gap > offset / 100 && gap < 10 * offset) {
        return true;
      }
    }
    return false;
  }

  /** Near a multiple root or a zero state, a whole neighbourhood passes the residual test. */
  private boolean isSame(double[] a, double[] b) {
    return isClose(a, b, 1e-6, 0)
        || (isClose(a, b, 1e-3, 1e-14 * Numerics.maxAbsOrOne(a))
            && solver.residualTest.passesAtMidpoint(a, b));
  }

  private static boolean isClose(double[] a, double[] b, double rtol, double atol) {
    return IntStream.range(0, a.length)
        .allMatch(i -> Math.abs(a[i] - b[i]) <= rtol * Math.abs(a[i]) + atol);
  }
}
