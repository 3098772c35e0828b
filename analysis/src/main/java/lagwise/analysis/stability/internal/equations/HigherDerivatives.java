package lagwise.analysis.stability.internal.equations;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import lagwise.analysis.stability.internal.numerics.Numerics;
import lagwise.kernel.spi.expr.Derivatives;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Interpreter;
import lagwise.kernel.spi.expr.Variable;

/**
 * The exact second and third derivatives of the right-hand side as multilinear forms, B(u, v) and
 * C(u, v, w). A direction has a value for each state at each lag. No tensor is formed, so the cost
 * grows only with the size of the equations.
 */
public final class HigherDerivatives {
  private static final int ORDER = 3;

  private final List<Interpreter> values = new ArrayList<>();
  private final List<Interpreter> magnitudes = new ArrayList<>();

  public HigherDerivatives(DifferentiableEquations equations) {
    int width = equations.lags.count() * equations.size;
    List<Expr> arguments = new ArrayList<>(equations.arguments);
    List<Expr> rows = equations.rhsExpressions;
    for (int order = 1; order <= ORDER; order++) {
      List<Expr> direction =
          IntStream.range(order * width, (order + 1) * width)
              .<Expr>mapToObj(Variable::state)
              .toList();
      arguments.addAll(direction);
      rows = directionalDerivative(rows, direction);
      values.add(new Interpreter(arguments, rows));
      magnitudes.add(DifferentiableEquations.magnitudes(arguments, rows));
    }
  }

  /** Evaluates the form at an equilibrium x. Its order is the number of directions. */
  public double[] at(VectorField field, double[] x, double[]... directions) {
    return values.get(directions.length - 1).evaluate(arguments(field, x, directions));
  }

  /** Returns the form's size if no terms cancelled. */
  public double[] magnitudes(VectorField field, double[] x, double[]... directions) {
    return magnitudes.get(directions.length - 1).evaluate(arguments(field, x, directions));
  }

  private static double[] arguments(VectorField field, double[] x, double[][] directions) {
    return Arrays.stream(directions).reduce(field.arguments(x), Numerics::appended);
  }

  /** Moves every state by a distance along the direction, and differentiates by that distance. */
  private static List<Expr> directionalDerivative(List<Expr> rows, List<Expr> direction) {
    Expr distance = Variable.local(0);
    Map<Expr, Expr> moved = new HashMap<>();
    for (int i = 0; i < direction.size(); i++) {
      moved.put(Variable.state(i), Variable.state(i).plus(distance.times(direction.get(i))));
    }
    Map<Expr, Expr> back = new HashMap<>();
    moved.forEach((state, sum) -> back.put(sum, state));
    return Exprs.substitute(Derivatives.of(Exprs.substitute(rows, moved), distance), back);
  }
}
