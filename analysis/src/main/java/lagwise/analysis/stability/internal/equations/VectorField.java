package lagwise.analysis.stability.internal.equations;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import lagwise.analysis.stability.internal.lags.Lag;
import lagwise.analysis.stability.internal.lags.LagTable;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Interpreter;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.BadInputException;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * The right-hand side at given parameter values. A point x is either one value for each state,
 * which stands for a constant history, or the states at every lag, one lag after another.
 *
 * <p>For periodic equations it is a weighted mean over the period. That keeps every state that is
 * an equilibrium at all times, and the linearisation rejects any other.
 */
public final class VectorField {
  private static final List<Op> JUMPS =
      List.of(Op.SIGN, Op.FLOOR, Op.MOD, Op.LESS, Op.LESS_OR_EQUAL, Op.EQUAL);

  public final DifferentiableEquations equations;
  public final int size;
  public final List<Lag> lags;

  /** Each lag's mean delay, without any part that depends on the states or on t. */
  public final double[] delays;

  public final double[] initial;

  /** A size that is typical of each state, in whatever unit the model counts it. */
  public final double[] typicalSizes;

  private final double[] inputs;

  /** The inputs before any event, which are those of the history. */
  private final double[] inputsAtStart;

  private final @Nullable PeriodicCoefficients periodic;

  private final List<PeriodicCoefficients.Sample> samples;

  public VectorField(DifferentiableEquations equations, Map<Integer, Double> overrides) {
    this.equations = equations;
    size = equations.size;
    double start = equations.definition.defaultStart();
    double[] atStart = equations.definition.inputValues(overrides, start);
    double[] values = equations.snapshot.inputs(overrides, atStart);
    inputsAtStart = Numerics.appended(atStart, start);
    initial = Arrays.copyOfRange(values, values.length - size, values.length);
    for (int i = 0; i < values.length; i++) {
      if (!Double.isFinite(values[i])) {
        throw new BadInputException("'" + equations.definition.inputName(i) + "' is " + values[i]);
      }
    }
    double[] given = Numerics.appended(values, start);
    periodic =
        equations.periodic == null ? null : new PeriodicCoefficients(equations.periodic, given);
    samples = periodic == null ? List.of() : periodic.samples(initial);
    given = periodic == null ? given : Numerics.appended(given, samples.get(0).time());
    LagTable.Values table = equations.lags.at(given);
    lags = table.lags();
    delays = lags.stream().mapToDouble(Lag::meanDelay).toArray();
    inputs = Numerics.appended(given, table.kernelIntegrals());
    typicalSizes = estimateTypicalSizes();
  }

  /** Returns the lags at an equilibrium, if all their delays are finite and not negative there. */
  public Optional<List<Lag>> lagsAt(double[] x) {
    if (!equations.lags.hasVaryingDelay()) {
      return Optional.of(lags);
    }
    int given = inputs.length - equations.lags.kernelIntegrals().size();
    double[] lengths = equations.lags.delays(Arrays.copyOf(inputs, given), x);
    List<Lag> all = new ArrayList<>(lags);
    for (int k = 0; k < lengths.length; k++) {
      if (equations.lags.varies(k)) {
        if (!(lengths[k] >= 0 && Double.isFinite(lengths[k]))) {
          return Optional.empty();
        }
        all.set(k, new Lag(lags.get(k).delay() + lengths[k], lags.get(k).kernel()));
      }
    }
    return Optional.of(all);
  }

  /** Returns the period of periodic equations. */
  public double period() {
    return Objects.requireNonNull(periodic).period;
  }

  /** Linearises periodic equations at an equilibrium. */
  public PeriodicLinearisation linearisedAt(double[] x) {
    return new PeriodicLinearisation(Objects.requireNonNull(periodic), x, scalesAt(x));
  }

  /**
   * Leaves out the zeros of a periodic field's mean at which the field itself is not zero.
   *
   * @throws NotPeriodicException if that leaves none of several
   */
  public List<double[]> alwaysAtRest(List<double[]> zeros) {
    if (periodic == null || zeros.size() < 2) {
      return zeros;
    }
    List<double[]> kept = new ArrayList<>();
    List<NotPeriodicException> refusals = new ArrayList<>();
    for (double[] x : zeros) {
      try {
        linearisedAt(x);
        kept.add(x);
      } catch (NotPeriodicException e) {
        refusals.add(e);
      }
    }
    if (kept.isEmpty()) {
      throw refusals.get(0);
    }
    return kept;
  }

  private double[] mean(Interpreter function, double[] arguments) {
    if (periodic == null) {
      return function.evaluate(arguments);
    }
    double[] sum = new double[0];
    for (PeriodicCoefficients.Sample sample : samples) {
      arguments[inputs.length - 1] = sample.time();
      double[] values = function.evaluate(arguments);
      for (int i = 0; i < values.length; i++) {
        values[i] = sample.weight() * values[i] + (sum.length == 0 ? 0 : sum[i]);
      }
      sum = values;
    }
    return sum;
  }

  private DMatrixRMaj[] matrices(DifferentiableEquations.SparseJacobian terms, double[] arguments) {
    return equations.matrices(terms, mean(terms.values(), arguments));
  }

  public double[] rhs(double[] x) {
    return mean(equations.rhs, arguments(x));
  }

  /** Returns the size that each component would have if no terms cancelled. */
  public double[] magnitudes(double[] x) {
    return mean(equations.magnitudes, arguments(x));
  }

  /** Returns the Jacobian for each lag. */
  public DMatrixRMaj[] jacobians(double[] x) {
    return matrices(equations.jacobian, arguments(x));
  }

  public DMatrixRMaj jacobian(double[] x) {
    return sumOverLags(equations.jacobian, x);
  }

  DMatrixRMaj sumOverLags(DifferentiableEquations.SparseJacobian terms, double[] x) {
    DMatrixRMaj[] matrices = matrices(terms, arguments(x));
    for (int i = 1; i < matrices.length; i++) {
      CommonOps_DDRM.addEquals(matrices[0], matrices[i]);
    }
    return matrices[0];
  }

  double[] history(double ago) {
    return equations.history.evaluate(
        Numerics.appended(inputsAtStart, inputsAtStart[inputsAtStart.length - 1] - ago));
  }

  /** Returns whether the right-hand side is affine in the states, at these inputs. */
  public boolean isLinear() {
    Map<Expr, Expr> known = Snapshot.constants(equations.arguments, inputs);
    List<Expr> rows =
        Exprs.rewrite(Exprs.substitute(equations.rhsExpressions, known), Snapshot::simplified);
    return !equations.lags.hasVaryingDelay()
        && Exprs.valuesOf(Exprs.fold(rows, VectorField::degree), rows).stream()
            .allMatch(d -> d < 2);
  }

  /** Returns 0 for a constant, 1 for a linear term, and 2 for any other. */
  private static int degree(Expr node, List<Integer> operands) {
    int highest = operands.stream().max(Integer::compare).orElse(node instanceof Variable ? 1 : 0);
    boolean keepsDegree =
        operands.isEmpty()
            || Stream.of(Op.ADD, Op.SUBTRACT, Op.NEGATE).anyMatch(node::is)
            || (node.is(Op.MULTIPLY) && operands.contains(0))
            || (node.is(Op.DIVIDE) && operands.get(1) == 0)
            || (node.is(Op.POWER) && node.arguments().get(1).equals(Constant.ONE));
    return keepsDegree || highest == 0 ? highest : 2;
  }

  public boolean isOnSwitch(double[] x) {
    double[] sides = equations.switches.evaluate(arguments(x));
    return IntStream.range(0, sides.length / 2)
        .anyMatch(i -> Math.abs(sides[2 * i] - sides[2 * i + 1]) <= 1e-12 * Math.abs(sides[2 * i]));
  }

  /** Returns whether two states are on the same side of every corner and jump. */
  public boolean isSamePiece(double[] x, double[] y) {
    double[] a = equations.switches.evaluate(arguments(x));
    double[] b = equations.switches.evaluate(arguments(y));
    return IntStream.range(0, a.length / 2)
        .allMatch(
            i -> Math.signum(a[2 * i] - a[2 * i + 1]) == Math.signum(b[2 * i] - b[2 * i + 1]));
  }

  /** Returns a value that is equal for points on the same side of every corner and jump. */
  public List<Boolean> switchPattern(double[] x) {
    double[] sides = equations.switches.evaluate(arguments(x));
    return IntStream.range(0, sides.length / 2)
        .mapToObj(i -> sides[2 * i] < sides[2 * i + 1])
        .toList();
  }

  /** Returns whether the right-hand side may be discontinuous between any of these points. */
  public boolean hasJumpAmong(List<double[]> points) {
    Set<Expr> stateDependent = Exprs.dependents(equations.rhsExpressions, Delays::isTimeVarying);
    List<Expr> stepFunctions = new ArrayList<>();
    for (Expr node : Exprs.postOrder(equations.rhsExpressions)) {
      if (stateDependent.contains(node) && JUMPS.stream().anyMatch(node::is)) {
        List<Expr> sides = node.arguments();
        stepFunctions.add(
            node.is(Op.MOD) ? Expr.apply(Op.FLOOR, sides.get(0).dividedBy(sides.get(1))) : node);
      }
    }
    if (stepFunctions.isEmpty()) {
      return false;
    }
    Interpreter modes = new Interpreter(equations.arguments, stepFunctions);
    double[] first = modes.evaluate(arguments(points.get(0)));
    return points.stream().anyMatch(x -> !Arrays.equals(first, modes.evaluate(arguments(x))));
  }

  /** Returns the size of each state at x, but no less than its typical size. */
  public double[] scalesAt(double[] x) {
    return Numerics.vector(size, i -> Math.max(Math.abs(x[i]), typicalSizes[i]));
  }

  public double maxDelay() {
    return Arrays.stream(delays).max().orElse(0);
  }

  /** Returns whether no state that must be nonnegative is negative. */
  public boolean isFeasible(double[] x) {
    return IntStream.range(0, size).noneMatch(i -> x[i] < 0 && equations.mustBeNonnegative(i));
  }

  public boolean hasInfection(double[] x) {
    return equations.infected.stream().anyMatch(i -> x[i] != 0);
  }

  /** Uses the initial values. A state that starts at 0 gets its inflow over its decay rate. */
  private double[] estimateTypicalSizes() {
    // Not quite zero, so that fractions such as x/(x + y) have a value.
    double unknown = 1e-130;
    double[] sizes = Arrays.stream(initial).map(v -> v == 0 ? unknown : Math.abs(v)).toArray();
    DMatrixRMaj jacobian = jacobian(sizes);
    for (boolean hasGrown = true; hasGrown; ) {
      hasGrown = false;
      double[] flows = magnitudes(sizes);
      for (int i = 0; i < size; i++) {
        double decay = Math.abs(jacobian.get(i, i));
        double level = flows[i] / (decay > 1e-9 ? decay : 1);
        if (sizes[i] == unknown && level > 1e-60 && level < 1e60) {
          sizes[i] = level;
          hasGrown = true;
        }
      }
    }
    return Arrays.stream(sizes)
        .map(own -> own == unknown ? Numerics.maxAbsOrOne(initial) : own)
        .toArray();
  }

  double[] arguments(double[] x) {
    double[] values = Arrays.copyOf(inputs, inputs.length + delays.length * size);
    for (int start = inputs.length; start < values.length; start += x.length) {
      System.arraycopy(x, 0, values, start, x.length);
    }
    return values;
  }

  /** Returns the point with the states x at one lag, and {@code others} at the rest. */
  double[] withLag(int lag, double[] x, double[] others) {
    return Numerics.vector(delays.length * size, i -> (i / size == lag ? x : others)[i % size]);
  }
}
