package lagwise.analysis.stability.internal.floquet;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntPredicate;
import lagwise.analysis.stability.Root;
import lagwise.analysis.stability.internal.equations.PeriodicLinearisation;
import lagwise.analysis.stability.internal.floquet.FloquetBlock.Multiplier;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.analysis.stability.internal.numerics.SparsityGraph;
import lagwise.solver.ComputationException;
import org.ejml.data.DMatrixRMaj;

/**
 * The rightmost Floquet exponents {@code log(multiplier) / period} of a linear periodic equation,
 * merged from its irreducible blocks. Their imaginary parts are from 0 to pi over the period.
 */
public final class FloquetExponents {
  /**
   * The error promised in a multiplier: absolute, but relative if it or the leading one is not 1.
   */
  public static final double TOLERANCE = 1e-6;

  /** The meshes are refined until the errors are this much smaller. */
  private static final double SAFETY = 10;

  /** Multipliers beyond exp(200) or exp(-200) are brought into range by shifting the exponents. */
  private static final double MAX_LOG = 200;

  private static final int MAX_SHIFTS = 100;

  /** The leading exponent, and then the others that are accurate, rightmost first. */
  public final List<Root> roots = new ArrayList<>();

  /** Whether the leading exponent is accurate too. */
  public final boolean isAccurate;

  /** Whether the multipliers that are left out are all zero to within the tolerance. */
  public final boolean isExhaustive;

  private final List<FloquetBlock> blocks;
  private final List<List<Multiplier>> found = new ArrayList<>();
  private final int wanted;
  private final int trivial;
  private double shift;

  /**
   * Computes the exponents of an equilibrium.
   *
   * @param trivial how many of those wanted are the zeros of conserved quantities
   */
  public static FloquetExponents of(PeriodicLinearisation equation, int wanted, int trivial) {
    double[] factors = Numerics.vector(equation.infections, i -> 1);
    return new FloquetExponents(equation, factors, state -> true, wanted, trivial);
  }

  /** Takes some of the states, and a factor for each of the equation's first entries. */
  FloquetExponents(
      PeriodicLinearisation equation,
      double[] factors,
      IntPredicate states,
      int wanted,
      int trivial) {
    this.wanted = wanted;
    this.trivial = trivial;
    DMatrixRMaj sizes = new DMatrixRMaj(equation.equations.size, equation.equations.size);
    for (int i = 0; i < factors.length; i++) {
      var entry = equation.entries.get(i);
      if (states.test(entry.row()) && states.test(entry.column())) {
        sizes.add(entry.row(), entry.column(), Math.abs(factors[i]) * equation.largest(i));
      }
    }
    blocks =
        SparsityGraph.components(sizes).stream()
            .filter(component -> states.test(component[0]))
            .map(component -> new FloquetBlock(equation, component, factors, sizes))
            .toList();
    blocks.forEach(block -> found.add(block.multipliers(wanted, shift)));
    resolve();
    List<Multiplier> all = sorted();
    int leading = leadingRank(all);
    double unit = unit(all);
    int kept = 0;
    while (kept < all.size() && (kept <= leading || isResolved(all.get(kept), unit))) {
      roots.add(exponent(all.get(kept++), equation.period));
    }
    isAccurate = isResolved(all.get(leading), unit);
    isExhaustive =
        kept == all.size() || StrictMath.log(all.get(kept).modulus() / TOLERANCE) < -shift;
  }

  private void resolve() {
    double[] previous = Numerics.vector(blocks.size(), i -> Double.POSITIVE_INFINITY);
    int[] stalls = new int[blocks.size()];
    for (boolean hasChanged = true; hasChanged; ) {
      bringIntoRange();
      List<Multiplier> all = sorted();
      double unit = unit(all);
      double least = all.get(Math.min(wanted, all.size()) - 1).modulus();
      hasChanged = false;
      for (int i = 0; i < blocks.size(); i++) {
        double rounding = 1e-13 * found.get(i).get(0).modulus();
        double excess =
            found.get(i).stream()
                .limit(wanted)
                .filter(one -> one.modulus() + one.error() >= least && one.error() > rounding)
                .mapToDouble(one -> SAFETY * one.error() / allowed(one, unit))
                .max()
                .orElse(0);
        // An error that is small but no longer falls is that of a multiple multiplier.
        stalls[i] = excess > previous[i] / 2 && excess < 1e4 ? stalls[i] + 1 : 0;
        previous[i] = excess;
        hasChanged |= excess > 1 && stalls[i] < 2 && refine(i);
      }
    }
  }

  private boolean refine(int block) {
    try {
      if (!blocks.get(block).refine()) {
        return false;
      }
      found.set(block, blocks.get(block).multipliers(wanted, shift));
      return true;
    } catch (ComputationException e) {
      // The finer mesh is too large. The errors on the last one decide what is reported.
      return false;
    }
  }

  private void bringIntoRange() {
    for (int count = 0; count < MAX_SHIFTS; count++) {
      boolean overflows = found.stream().anyMatch(List::isEmpty);
      double log = overflows ? 3 * MAX_LOG : StrictMath.log(sorted().get(0).modulus());
      if (Math.abs(log) <= MAX_LOG) {
        return;
      }
      shift += Math.max(-3 * MAX_LOG, log);
      for (int i = 0; i < blocks.size(); i++) {
        found.set(i, blocks.get(i).multipliers(wanted, shift));
      }
    }
    throw new ComputationException("no Floquet multiplier could be resolved");
  }

  private List<Multiplier> sorted() {
    return found.stream()
        .flatMap(List::stream)
        .sorted(Comparator.comparingDouble(one -> -one.modulus()))
        .toList();
  }

  /** Returns the rank of the largest multiplier that is not the 1 of a conserved quantity. */
  private int leadingRank(List<Multiplier> all) {
    int rank = 0;
    while (rank < Math.min(trivial, all.size() - 1)
        && all.get(rank).value().subtract(1).norm() <= 4 * all.get(rank).error()) {
      rank++;
    }
    return rank;
  }

  /** Returns the size below which errors count as absolute: 1, or a smaller leading multiplier. */
  private double unit(List<Multiplier> all) {
    return Math.min(StrictMath.exp(-shift), all.get(leadingRank(all)).modulus());
  }

  private static double allowed(Multiplier one, double unit) {
    return TOLERANCE * Math.max(one.modulus(), unit);
  }

  private static boolean isResolved(Multiplier one, double unit) {
    return one.error() <= allowed(one, unit) && one.error() < 1e-3 * one.modulus();
  }

  private Root exponent(Multiplier one, double period) {
    double modulus = Math.max(one.modulus(), 1e-3 * one.error() + Double.MIN_NORMAL);
    double angle = Math.abs(StrictMath.atan2(one.value().getImaginary(), one.value().getReal()));
    return new Root(
        (StrictMath.log(modulus) + shift) / period,
        angle / period,
        1,
        StrictMath.log1p(one.error() / modulus) / period);
  }
}
