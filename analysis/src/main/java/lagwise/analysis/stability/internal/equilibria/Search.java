package lagwise.analysis.stability.internal.equilibria;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.equations.Numerics;
import lagwise.analysis.stability.internal.equations.VectorField;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import org.ejml.data.DMatrixRMaj;

/** Looks for equilibria from a fixed, seeded series of starts. */
public final class Search {
  /** How many random starts to try where the search is repeated at many parameter values. */
  public static final int QUICK = 6;

  private static final int MAX_EQUILIBRIA = 50;

  private final Newton newton;
  private final VectorField field;
  private final List<double[]> found = new ArrayList<>();
  private boolean hasFamily;

  public Search(Newton newton) {
    this.newton = newton;
    field = newton.field;
  }

  public static int thorough(int states) {
    return states <= 16 ? 240 : 36;
  }

  /** Returns the equilibrium without infection that Newton's method finds from the start. */
  public static Optional<double[]> diseaseFree(Newton newton) {
    VectorField field = newton.field;
    List<Integer> infected = field.equations.infected;
    double[] start = field.initial.clone();
    Optional<double[]> best = Optional.empty();
    for (int attempt = 0; attempt < 4; attempt++) {
      infected.forEach(state -> start[state] = 0);
      Optional<double[]> result = newton.from(start, infected).filter(field::isAllowed);
      double growth = StrictMath.pow(1000, attempt);
      // Births that are proportional to a population also allow an empty one.
      if (result.isPresent() && Arrays.stream(result.get()).anyMatch(value -> value != 0)) {
        best = result;
        int[] emptied = emptied(field, result.get());
        if (emptied.length == 0) {
          break;
        }
        Arrays.stream(emptied).forEach(i -> start[i] = 30 * growth * field.units[i]);
      } else {
        Arrays.setAll(start, i -> growth * field.units[i]);
      }
    }
    return best.or(() -> newton.from(new double[start.length], infected));
  }

  /** Returns the healthy populations that are empty at x, but start above zero and would grow. */
  private static int[] emptied(VectorField field, double[] x) {
    DMatrixRMaj jacobian = field.jacobian(x);
    return IntStream.range(0, x.length)
        .filter(i -> x[i] == 0 && field.initial[i] > 0 && jacobian.get(i, i) > 0)
        .filter(i -> !field.equations.infected.contains(i))
        .toArray();
  }

  /** Returns the distinct equilibria that the hints and so many random starts lead to. */
  public List<double[]> run(List<double[]> hints, int starts) {
    if (!field.equations.infected.isEmpty()) {
      diseaseFree(newton).ifPresent(this::keep);
    }
    double scale =
        Math.max(Numerics.scale(field.initial), found.isEmpty() ? 0 : Numerics.scale(found.get(0)));
    hints.forEach(this::tryFrom);
    tryFrom(field.initial);
    tryFrom(new double[field.size]);
    tryRandom(starts, state -> scale);
    if (Arrays.stream(field.units).anyMatch(unit -> unit < 1e-6 * scale || unit > 1e6 * scale)) {
      tryRandom(starts, state -> field.units[state]);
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
      tryFrom(
          i % 3 == 0
              ? newton.towardsInterior(start)
              : i % 3 == 1 ? start : scattered(start, random));
    }
  }

  public List<Diagnostic> warnings() {
    List<Diagnostic> warnings = new ArrayList<>();
    if (hasFamily) {
      warnings.add(
          Code.CONTINUUM_OF_EQUILIBRIA.of(
              "the equilibria form a continuous family, of which only one member is given"));
    }
    if (found.size() >= MAX_EQUILIBRIA) {
      warnings.add(
          Code.TOO_MANY_EQUILIBRIA.of(
              "the search stopped at {count} equilibria; there may be more", MAX_EQUILIBRIA));
    }
    return warnings;
  }

  private double[] scattered(double[] start, Random random) {
    for (int i = 0; i < start.length; i++) {
      double sign = field.equations.mustBeNonnegative(i) || random.nextInt(3) == 0 ? 1 : -1;
      start[i] *= start.length > 1 && random.nextInt(3) == 0 ? 0 : sign;
    }
    return start;
  }

  private void tryFrom(double[] start) {
    newton.from(start).filter(field::isAllowed).ifPresent(this::keep);
  }

  private void keep(double[] x) {
    if (found.stream().anyMatch(known -> isSame(known, x))) {
      return;
    }
    boolean isInFamily = newton.isSingular(x) && hasNeighbour(x);
    if (!(isInFamily && hasFamily)) {
      found.add(x);
    }
    hasFamily |= isInFamily;
  }

  private boolean hasNeighbour(double[] x) {
    double nudge = 1e-3 * Numerics.scale(x);
    for (int i = 0; i < x.length; i++) {
      double[] moved = x.clone();
      moved[i] += nudge;
      if (newton
          .from(moved)
          .filter(y -> gap(x, y) > nudge / 100 && gap(x, y) < 10 * nudge)
          .isPresent()) {
        return true;
      }
    }
    return false;
  }

  private static double gap(double[] a, double[] b) {
    return IntStream.range(0, a.length).mapToDouble(i -> Math.abs(a[i] - b[i])).max().orElse(0);
  }

  /** Rounding blurs a multiple solution, and a state at zero, into a patch that stands still. */
  private boolean isSame(double[] a, double[] b) {
    return isClose(a, b, 1e-6, 0)
        || (isClose(a, b, 1e-3, 1e-14 * Numerics.scale(a)) && newton.standstill.holdsBetween(a, b));
  }

  private static boolean isClose(double[] a, double[] b, double share, double floor) {
    return IntStream.range(0, a.length)
        .allMatch(i -> Math.abs(a[i] - b[i]) <= share * Math.abs(a[i]) + floor);
  }
}
