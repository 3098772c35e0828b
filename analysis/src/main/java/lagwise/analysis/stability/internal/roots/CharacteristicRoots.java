package lagwise.analysis.stability.internal.roots;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import lagwise.analysis.stability.Equilibrium;
import lagwise.analysis.stability.Root;
import lagwise.analysis.stability.Spectrum;
import lagwise.analysis.stability.Verdict;
import lagwise.analysis.stability.internal.equations.VectorField;
import lagwise.analysis.stability.internal.equilibria.EquilibriumSolver;
import lagwise.analysis.stability.internal.floquet.FloquetExponents;
import lagwise.analysis.stability.internal.lags.DelayKernel;
import lagwise.analysis.stability.internal.lags.Lag;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.solver.ComputationException;
import org.ejml.data.DMatrixRMaj;
import org.jspecify.annotations.Nullable;

/**
 * The rightmost characteristic roots of an equilibrium, merged from its irreducible blocks. The
 * search is refined until the argument principle confirms that none is missing. For periodic
 * equations they are the Floquet exponents.
 */
public final class CharacteristicRoots {
  public final double[] state;
  final boolean isVerified;

  private final VectorField field;
  private final int conserved;
  private final int count;
  private List<RootFinder> finders = List.of();
  private final @Nullable FloquetExponents floquet;
  private final double roundingError;
  private final boolean mayHaveMore;

  /** How far left the tails of distributed delays let roots be sought, and be reported. */
  private final double searchLimit;

  private final double reportLimit;
  private List<Root> known = List.of();

  /** Finds the rightmost {@code count} distinct roots, and at least one that is nontrivial. */
  public static CharacteristicRoots rightmost(EquilibriumSolver solver, double[] state, int count) {
    // The zero roots of conserved quantities merge into one, so more are needed.
    return new CharacteristicRoots(
        solver, state, count, count + solver.conserved.size() + 1, List.of());
  }

  /** Also keeps any further roots that are found, for a scan that tracks them from guesses. */
  public static CharacteristicRoots withFurtherRoots(
      EquilibriumSolver solver, double[] state, int count, List<Root> guesses) {
    return new CharacteristicRoots(solver, state, count, RootFinder.ALL, guesses);
  }

  /**
   * Predicts the roots further along a branch, by this multiple of their change since an earlier
   * point. In a cluster, the old roots themselves would lead Newton's method to their neighbours.
   */
  public List<Root> extrapolated(CharacteristicRoots before, double ratio) {
    List<Root> guesses = new ArrayList<>(known);
    for (int i = 0; i < Math.min(known.size(), before.known.size()); i++) {
      Root now = known.get(i);
      Root then = before.known.get(i);
      if (Roots.distance(now, then) < 0.1 * Roots.modulus(now)) {
        double re = now.re() + ratio * (now.re() - then.re());
        double im = now.im() + ratio * (now.im() - then.im());
        guesses.set(i, new Root(re, im, now.multiplicity(), now.error()));
      }
    }
    return guesses;
  }

  private CharacteristicRoots(
      EquilibriumSolver solver, double[] state, int count, int needed, List<Root> guesses) {
    this.state = state;
    this.count = count;
    field = solver.field;
    conserved = solver.conserved.size();
    if (field.equations.isPeriodic()) {
      floquet = FloquetExponents.of(field.linearisedAt(state), count + conserved, conserved);
      roundingError = 1e-14 / field.period();
      mayHaveMore = !floquet.isExhaustive;
      searchLimit = Double.NEGATIVE_INFINITY;
      reportLimit = Double.NEGATIVE_INFINITY;
      isVerified = floquet.isAccurate;
      known = merged(floquet.roots);
      return;
    }
    floquet = null;
    DMatrixRMaj[] jacobians = field.jacobians(state);
    if (!Arrays.stream(jacobians).allMatch(jacobian -> Numerics.isFinite(jacobian.data))) {
      String template =
          "the equations have no finite derivative at {equilibrium}, so it has no characteristic"
              + " roots; choose another equilibrium with {}";
      throw new ComputationException(
          Message.of(template, field.equations.describe(state), Setting.NEAR));
    }
    List<Lag> lags = field.lagsAt(state).orElseThrow(this::invalidDelay);
    List<IrreducibleBlock> blocks = IrreducibleBlock.split(jacobians, lags);
    roundingError = 1e-14 * blocks.stream().mapToDouble(block -> block.norm).max().orElse(0);
    mayHaveMore = blocks.stream().anyMatch(block -> block.maxDelay > 0);
    List<DelayKernel> kernels = blocks.stream().flatMap(block -> block.kernels().stream()).toList();
    searchLimit = max(kernels, DelayKernel::searchLimit);
    reportLimit = max(kernels, DelayKernel::reportLimit);
    // With a distributed delay, further roots can cost too much to verify all along a scan.
    int verified = needed == RootFinder.ALL && !kernels.isEmpty() ? 1 : count;
    int wanted = Math.max(verified, conserved > 0 ? 2 : 1);
    Predicate<Boolean> search =
        mayBisect -> {
          finders =
              blocks.stream()
                  .map(block -> RootFinder.of(block, needed, guesses, mayBisect))
                  .toList();
          return resolve(wanted);
        };
    isVerified =
        search.test(true)
            || (kernels.isEmpty()
                && finders.stream().anyMatch(BisectionRootFinder.class::isInstance)
                && search.test(false));
    if (known.isEmpty() && !(hasTail() && isVerified)) {
      throw new ComputationException(
          "no characteristic root could be resolved; check the scale of the delays");
    }
  }

  private ComputationException invalidDelay() {
    String template = "a delay is negative or not finite at {equilibrium}";
    return new ComputationException(Message.of(template, field.equations.describe(state)));
  }

  /** Returns the period, if the roots are Floquet exponents. */
  public OptionalDouble period() {
    return floquet == null ? OptionalDouble.empty() : OptionalDouble.of(field.period());
  }

  /** Returns every root found, without the trivial zeros of conserved quantities. */
  public List<Root> nontrivial() {
    List<Root> roots = new ArrayList<>();
    for (Root root : known) {
      int remaining = root.multiplicity() - (Roots.modulus(root) == 0 ? conserved : 0);
      if (remaining > 0) {
        roots.add(new Root(root.re(), root.im(), remaining, root.error()));
      }
    }
    return roots.isEmpty() && !hasTail() ? known : roots;
  }

  /** Returns the sign of a root's real part, or 0 if that is within its error. */
  public int side(Root root) {
    return Math.abs(root.re()) <= roundingError + 4 * root.error() ? 0 : root.re() > 0 ? 1 : -1;
  }

  public boolean isUnstable() {
    return nontrivial().stream().limit(1).anyMatch(leading -> side(leading) > 0);
  }

  /** Returns whether the leading root is further right than even a triple root's error. */
  public boolean isClearlyUnstable() {
    return nontrivial().stream()
        .limit(1)
        .anyMatch(root -> root.re() > 1e8 * roundingError + 1e3 * root.error());
  }

  public Equilibrium equilibrium() {
    Map<String, Double> values = new LinkedHashMap<>();
    field.equations.names.forEach(name -> values.put(name, state[values.size()]));
    Root leading =
        nontrivial().stream().limit(1).filter(this::isGenuine).findFirst().orElse(Root.NONE);
    int side = leading.exists() ? side(leading) : -1;
    Verdict verdict = side > 0 ? Verdict.UNSTABLE : side < 0 ? Verdict.STABLE : Verdict.MARGINAL;
    return new Equilibrium(Collections.unmodifiableMap(values), verdict, leading);
  }

  public Spectrum spectrum() {
    List<Root> roots = known.stream().filter(this::isGenuine).limit(count).toList();
    List<Diagnostic> warnings = warnings();
    for (Root root : roots) {
      if (floquet == null && root.error() > 1e-9 * Roots.modulus(root) + 100 * roundingError) {
        String template =
            "the root near {re:7} is multiple or nearly so, and may be off by {error:1}";
        warnings.add(Code.MULTIPLE_ROOT.of(template, root.re(), root.error()));
      }
    }
    if (roots.size() < count
        && hasTail()
        && finders.stream().allMatch(finder -> finder.isCompleteFrom(searchLimit))) {
      String template =
          "no {}root lies right of {limit}, and the tail of a distributed delay hides any"
              + " further left";
      warnings.add(
          Code.ROOTS_HIDDEN_BY_TAIL.of(template, roots.isEmpty() ? "" : "further ", reportLimit));
    } else if (roots.size() < count && mayHaveMore) {
      String template = "only {count} roots could be resolved; any others lie further left";
      warnings.add(Code.FEWER_ROOTS.of(template, roots.size()));
    }
    List<String> texts = field.equations.snapshot.withTimeWarnings(warnings);
    return new Spectrum(equilibrium(), roots, isVerified, texts);
  }

  public List<Diagnostic> warnings() {
    List<Diagnostic> warnings = new ArrayList<>();
    if (!isVerified && floquet != null) {
      warnings.add(
          Code.INACCURATE_MULTIPLIER.of(
              "the leading multiplier could not be resolved to six digits; 'roots' gives an estimate of its error"));
    } else if (!isVerified) {
      warnings.add(
          Code.UNCONFIRMED_ROOT_COUNT.of(
              "an independent count could not confirm the roots, so some may be missing and the"
                  + " verdict may be wrong; ask for fewer roots, or check whether a delay is very"
                  + " long"));
    }
    if (conserved > 0) {
      String template =
          "the model conserves {count} total{}, fixed by the initial values and history; each gives"
              + " a root at 0 that does not count against stability";
      warnings.add(Code.CONSERVED_QUANTITY.of(template, conserved, conserved == 1 ? "" : "s"));
    }
    if (field.isOnSwitch(state)) {
      warnings.add(
          Code.EQUILIBRIUM_ON_CORNER.of(
              "an equilibrium lies on a corner or jump of the equations (if, min, max, abs), so its"
                  + " roots describe one side only; confirm them by simulation"));
    }
    return warnings;
  }

  private static double max(List<DelayKernel> kernels, ToDoubleFunction<DelayKernel> limit) {
    return kernels.stream().mapToDouble(limit).max().orElse(Double.NEGATIVE_INFINITY);
  }

  private boolean hasTail() {
    return Double.isFinite(searchLimit);
  }

  /** Truncating a heavy tail creates spurious roots just left of the imaginary axis. */
  private boolean isGenuine(Root root) {
    return root.re() > reportLimit || side(root) == 0;
  }

  private boolean resolve(int wanted) {
    while (true) {
      known = merged(finders.stream().flatMap(finder -> finder.roots().stream()).toList());
      boolean isRefined = false;
      for (RootFinder roots : finders) {
        isRefined |= known.size() < wanted && roots.refine(60 + 6 * wanted);
      }
      if (isRefined) {
        continue;
      }
      double leftmost = hasTail() ? searchLimit : 0;
      double last = known.isEmpty() ? leftmost : known.get(Math.min(wanted, known.size()) - 1).re();
      boolean isComplete = true;
      for (RootFinder roots : finders) {
        if (!roots.isCompleteFrom(last)) {
          isComplete = false;
          isRefined |= roots.refine(Integer.MAX_VALUE);
        }
      }
      if (!isRefined) {
        return isComplete;
      }
    }
  }

  private List<Root> merged(List<Root> found) {
    List<Root> all = new ArrayList<>();
    for (Root root : found) {
      boolean isZero =
          Roots.modulus(root) <= (conserved > 0 ? 100 : 1) * roundingError + 4 * root.error();
      all.add(isZero ? new Root(0, 0, Roots.countWithConjugates(root), root.error()) : root);
    }
    all.removeIf(root -> root.re() < searchLimit);
    return Roots.merged(all, 1e-13);
  }
}
