package lagwise.analysis.stability.internal.lags;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.lags.KernelFactory.Normalised;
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
  private boolean averagesNonlinearTerm;

  /** Takes equations whose delays have been pushed down to single states. */
  public LagTable(
      List<Expr> written, List<String> names, List<Expr> inputs, Rejection unsupported) {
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
    delays = new Interpreter(inputs, keys.stream().map(Key::delay).toList());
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
    double[] values = delays.evaluate(inputs);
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
    if (Exprs.contains(node.argument(1).plus(node.argument(2)), Delays::isTimeVarying)) {
      throw unsupported.because(
          "an integral over the past begins at a fixed time, so its range grows; give it a fixed length, as in s = 0..100, or simulate the model with {}",
          Setting.ORBITS);
    }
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
    String template =
        "a delay of {state} varies with the time or a state; make it a parameter, or simulate"
            + " the model with {}";
    Expr delay =
        Delays.constantDelay(time)
            .orElseThrow(() -> unsupported.because(template, names.get(state), Setting.ORBITS));
    return Variable.state(indexOf(keys, new Key(delay, kernel)) * names.size() + state);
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
