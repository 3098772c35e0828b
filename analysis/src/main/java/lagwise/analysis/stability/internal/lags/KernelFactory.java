package lagwise.analysis.stability.internal.lags;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.lags.TabulatedKernel.PointMass;
import lagwise.analysis.stability.internal.lags.TabulatedKernel.Tail;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.DelayDensity;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Interpreter;
import lagwise.kernel.spi.expr.MeanOver;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.BadInputException;
import org.jspecify.annotations.Nullable;

/** Creates the kernel of one delay distribution or integral, for any values of the inputs. */
final class KernelFactory {
  /** A light tail is kept this many times as far as in a solve, since decaying modes weight it. */
  private static final double TAIL_EXTENSION = 3;

  /** A kernel and the integral that it was divided by. An empty or zero weight has no kernel. */
  record Normalised(@Nullable DelayKernel kernel, double integral) {}

  private final @Nullable MeanOver law;
  private final Interpreter weight;
  private final Interpreter range;
  private final Interpreter pointMasses;
  private final Interpreter arguments;

  /** Takes a mean over a law, or an integral whose integrand is just its weight. */
  KernelFactory(Expr kernel, List<Expr> inputs) {
    List<Expr> parts = kernel.arguments();
    law = ((Apply) kernel).operator() instanceof MeanOver over ? over : null;
    DelayDensity weights =
        law == null
            ? new DelayDensity(parts.get(0), parts.get(1), parts.get(2), Map.of())
            : DelayDensity.of(kernel);
    List<Expr> withAge = new ArrayList<>(inputs);
    withAge.add(Variable.AGE);
    weight = new Interpreter(withAge, List.of(weights.weight()));
    range = new Interpreter(inputs, List.of(weights.from(), weights.until()));
    List<Expr> pairs = new ArrayList<>();
    weights.pointMasses().forEach((age, mass) -> pairs.addAll(List.of(age, mass)));
    pointMasses = new Interpreter(inputs, pairs);
    arguments = new Interpreter(inputs, parts.subList(1, parts.size()));
  }

  Normalised create(double[] inputs) {
    double[] ends = range.evaluate(inputs);
    if (!(ends[0] <= ends[1] && Double.isFinite(ends[1] - ends[0]))) {
      throw new BadInputException(
          law == null
              ? "the bounds of an integral over the past must be finite, and the lower come first"
              : "the " + law.label() + " law of a delay is impossible at these values");
    }
    if (ends[0] == ends[1]) {
      return new Normalised(null, 0);
    }
    double[] given = arguments.evaluate(inputs);
    if (law == MeanOver.GAMMA && given[0] <= 0 && given[1] == Double.POSITIVE_INFINITY) {
      return new Normalised(
          new GammaKernel(given[2], given[3], () -> tabulated(inputs, ends, given)), 1);
    }
    TabulatedKernel tabulated = tabulated(inputs, ends, given);
    return new Normalised(tabulated.total == 0 ? null : tabulated, tabulated.total);
  }

  double minAge(double[] inputs) {
    return range.evaluate(inputs)[0];
  }

  private TabulatedKernel tabulated(double[] inputs, double[] ends, double[] given) {
    double high = given[1];
    boolean isWeibull = law == MeanOver.WEIBULL;
    boolean isLight =
        law == MeanOver.GAMMA || law == MeanOver.NORMAL || (isWeibull && given[2] >= 1);
    boolean isTruncated = isLight || isWeibull || law == MeanOver.LOGNORMAL;
    double extended =
        isWeibull
            ? ends[1] * StrictMath.pow(TAIL_EXTENSION, 1 / given[2])
            : ends[0] + TAIL_EXTENSION * (ends[1] - ends[0]);
    double until = isLight ? Math.min(high, extended) : ends[1];
    double[] pairs = pointMasses.evaluate(inputs);
    List<PointMass> masses =
        IntStream.range(0, pairs.length / 2)
            .mapToObj(i -> new PointMass(pairs[2 * i], pairs[2 * i + 1]))
            .toList();
    Tail cutOff = isLight ? Tail.LIGHT : Tail.HEAVY;
    Tail tail = !isTruncated || until >= high ? Tail.NONE : cutOff;
    DoubleUnaryOperator density = age -> weight.evaluate(Numerics.appended(inputs, age))[0];
    return new TabulatedKernel(density, ends[0], until, masses, tail);
  }
}
