package lagwise.analysis.stability.internal.equations;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import lagwise.kernel.spi.expr.Delays;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Interpreter;
import lagwise.kernel.spi.expr.Op;
import org.ejml.data.DMatrixRMaj;

/** The right-hand side along a non-constant solution, where each lag has its own states. */
public final class DelayedVectorField {
  private static final List<Op> JUMPS =
      List.of(Op.SIGN, Op.FLOOR, Op.MOD, Op.LESS, Op.LESS_OR_EQUAL, Op.EQUAL);

  private final DifferentiableEquations equations;
  private final double[] arguments;

  /** Not thread-safe. In its arguments, state i at lag k has the index {@code k * size + i}. */
  public DelayedVectorField(VectorField field) {
    equations = field.equations;
    arguments = field.arguments(field.initial);
  }

  public double[] rhs(double[] delayedStates) {
    return equations.rhs.evaluate(arguments(delayedStates));
  }

  /** Returns the Jacobian for each lag. */
  public DMatrixRMaj[] jacobians(double[] delayedStates) {
    return equations.matrices(equations.jacobian, arguments(delayedStates));
  }

  /** Returns a value that is equal for points on the same side of every corner and jump. */
  public List<Boolean> switchPattern(double[] delayedStates) {
    double[] sides = equations.switches.evaluate(arguments(delayedStates));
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

  private double[] arguments(double[] delayedStates) {
    System.arraycopy(
        delayedStates, 0, arguments, arguments.length - delayedStates.length, delayedStates.length);
    return arguments;
  }
}
