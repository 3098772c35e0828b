package lagwise.analysis.stability.internal.lags;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.lags.KernelFactory.Normalised;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.diagnostics.Setting;
import lagwise.kernel.spi.expr.Algebra;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Derivatives;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Interpreter;
import lagwise.kernel.spi.expr.MeanOver;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.BadInputException;
import org.jspecify.annotations.Nullable;

/**
 * Gives each lag of some equations its own copy of the states: state i at lag k becomes state
 * {@code k * size + i}, and lag 0 is the present.
 *
 * <p>A distributed delay is one such lag, which is exact for equilibria and for Jacobians. Its
 * kernel is its weight function. An integral over the past is written as the integral of its
 * kernel, which becomes an extra input, times the weighted mean of the integrand.
 */
public final class LagTable {
  /** Makes the error for a model that cannot be analysed, from a message template. */
  public interface Rejection {
    BadInputException because(String template, Object... arguments);
  }

  /** A delay, and the index of its kernel, or -1 for a discrete delay. */
  private record Key(Expr delay, int kernel) {}

  /** The lags and the kernels' integrals at some values of the inputs. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Values(List<Lag> lags, double[] kernelIntegrals) {}

  /** The equations, with each delayed state replaced by its copy. */
  public final List<Expr> rows;

  private final List<String> names;
  private final Rejection unsupported;
  private final List<Key> keys = new ArrayList<>(List.of(new Key(Constant.ZERO, -1)));
  private final List<Expr> kernels = new ArrayList<>();
  private final List<KernelFactory> factories;
  private final Interpreter delays;
  private final @Nullable Expr clock;
  private final Set<Expr> varying;
  private boolean averagesNonlinearTerm;

  /**
   * Takes equations whose delays have been pushed down to single states.
   *
   * @param clock the input that stands for t, if delays may depend on it
   */
  public LagTable(
      List<Expr> written,
      List<String> names,
      List<Expr> inputs,
      @Nullable Expr clock,
      Rejection unsupported) {
    this.clock = clock;
    this.names = names;
    this.unsupported = unsupported;
    Map<Expr, Expr> renamed = new HashMap<>();
    for (Expr node : Exprs.postOrder(written)) {
      if (Delays.isDistributed(node)) {
        Expr value = node.arguments().get(0);
        renamed.put(
            node,
            MeanOver.isMean(node) ? averaged(value, kernel(node, Constant.ONE)) : integral(node));
      } else if (node.is(Op.PAST) && !dependsOnAge(node)) {
        renamed.put(node, delayedVariable(node, -1));
      }
    }
    rows = Exprs.substitute(written, renamed);
    factories = kernels.stream().map(kernel -> new KernelFactory(kernel, inputs)).toList();
    List<Expr> lengths = keys.stream().map(Key::delay).toList();
    varying = Exprs.dependents(lengths, node -> node.equals(clock) || node.is(Variable.Kind.STATE));
    List<Expr> withStates = new ArrayList<>(inputs);
    IntStream.range(0, names.size()).forEach(i -> withStates.add(Variable.state(i)));
    delays = new Interpreter(withStates, lengths);
  }

  /** Returns each lag's delay at an equilibrium, as an expression of the inputs and the states. */
  public List<Expr> delays() {
    return keys.stream().map(Key::delay).toList();
  }

  /** Returns each lag's delay at an equilibrium x. */
  public double[] delays(double[] inputs, double[] x) {
    return delays.evaluate(Numerics.appended(inputs, x));
  }

  /** Returns whether a lag's delay depends on the states or on t. {@link #at} takes it for 0. */
  public boolean varies(int lag) {
    return varying.contains(keys.get(lag).delay);
  }

  public boolean hasVaryingDelay() {
    return !varying.isEmpty();
  }

  public int count() {
    return keys.size();
  }

  public boolean hasKernels() {
    return !kernels.isEmpty();
  }

  /** Returns whether the rows' second derivatives differ from those of the equations. */
  public boolean averagesNonlinearTerm() {
    return averagesNonlinearTerm;
  }

  public List<Expr> kernelIntegrals() {
    return IntStream.range(0, kernels.size()).mapToObj(LagTable::kernelIntegral).toList();
  }

  public Values at(double[] inputs) {
    List<Normalised> built = factories.stream().map(factory -> factory.create(inputs)).toList();
    double[] values = delays(inputs, new double[names.size()]);
    Arrays.setAll(values, i -> varies(i) ? 0 : values[i]);
    List<Lag> lags = new ArrayList<>();
    for (int i = 0; i < values.length; i++) {
      int kernel = keys.get(i).kernel;
      double minDelay = values[i] + (kernel < 0 ? 0 : factories.get(kernel).minAge(inputs));
      if (!(minDelay >= 0 && Double.isFinite(minDelay))) {
        throw new BadInputException(
            "a delay must be finite and not negative, but one is " + minDelay);
      }
      DelayKernel distribution = kernel < 0 ? null : built.get(kernel).kernel();
      lags.add(new Lag(distribution == null ? minDelay : values[i], distribution));
    }
    return new Values(lags, built.stream().mapToDouble(Normalised::integral).toArray());
  }

  private Expr integral(Expr node) {
    List<IntegrandSeparation.Term> terms = IntegrandSeparation.of(node.arguments().get(0));
    if (terms.isEmpty()) {
      throw unsupported.because(
          "an integral over the past mixes its variable with the states, as exp(-s*y(t - s)) would;"
              + " write it as weights times values of the states, or simulate the model with {}",
          Setting.ORBITS);
    }
    Expr sum = Constant.ZERO;
    for (IntegrandSeparation.Term term : terms) {
      int kernel = kernel(node, term.weight());
      sum = Algebra.sum(sum, kernelIntegral(kernel).times(averaged(term.value(), kernel)));
    }
    return sum;
  }

  private int kernel(Expr node, Expr weight) {
    List<Expr> parts = new ArrayList<>(node.arguments());
    parts.set(0, weight);
    return indexOf(kernels, Exprs.withArguments(node, parts));
  }

  private Expr averaged(Expr value, int kernel) {
    Map<Expr, Expr> renamed = new HashMap<>();
    Set<Expr> distributed = new LinkedHashSet<>();
    for (Expr node : Exprs.postOrder(List.of(value))) {
      if (node.is(Op.PAST)) {
        Expr copy = delayedVariable(node, dependsOnAge(node) ? kernel : -1);
        renamed.put(node, copy);
        if (dependsOnAge(node)) {
          distributed.add(copy);
        }
      }
    }
    Expr result = Exprs.substitute(value, renamed);
    for (Expr state : distributed) {
      averagesNonlinearTerm |= Exprs.contains(Derivatives.of(result, state), distributed::contains);
    }
    return result;
  }

  private Expr delayedVariable(Expr past, int kernel) {
    int state = ((Variable) past.arguments().get(0)).index();
    Expr time = Exprs.substitute(past.arguments().get(1), Map.of(Variable.AGE, Constant.ZERO));
    Key key = new Key(delayAtEquilibrium(time, state), kernel);
    return Variable.state(indexOf(keys, key) * names.size() + state);
  }

  /**
   * A solution at rest has no slope, so a change in a delay does not enter its linearisation (Cooke
   * and Huang 1996, "On the problem of linearization for state-dependent delay differential
   * equations").
   */
  private Expr delayAtEquilibrium(Expr written, int state) {
    Expr time = Exprs.rewrite(written, node -> node.is(Op.PAST) ? node.argument(0) : node);
    if (Exprs.contains(time, Delays::isDistributed)) {
      throw unsupported.because(
          "a delay of {state} depends on an integral over the past; make that integral a state",
          names.get(state));
    }
    if (clock != null) {
      Expr delay = Delays.delay(time, offset -> true).orElse(Variable.TIME.minus(time));
      return Exprs.substitute(delay, Map.of(Variable.TIME, clock));
    }
    return Delays.delay(time, offset -> !Exprs.contains(offset, Variable.TIME::equals))
        .orElseThrow(
            () ->
                unsupported.because(
                    "a delay of {state} varies with the time; if it repeats, give {}, or else simulate the model with {}",
                    names.get(state),
                    Setting.PERIOD,
                    Setting.ORBITS));
  }

  /** Returns whether a delayed value depends on the variable of integration. */
  private static boolean dependsOnAge(Expr past) {
    return Exprs.contains(past.arguments().get(1), Variable.AGE::equals);
  }

  /** Numbered from 1, since {@code HigherDerivatives} uses local variable 0. */
  private static Expr kernelIntegral(int kernel) {
    return Variable.local(1 + kernel);
  }

  private static <T> int indexOf(List<T> known, T item) {
    if (!known.contains(item)) {
      known.add(item);
    }
    return known.indexOf(item);
  }
}
