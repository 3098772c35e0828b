package lagwise.solver.internal.past;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Derivatives;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/**
 * The dense output of the attempted step, which joins the history if the step is accepted. With x
 * from 0 to 1 across the step it is {@code c0 + x (c1 + (1 - x) (c2 + x (c3 + (1 - x) (c4 +
 * ...))))}, where c0 is the state at the start and c1 its increment. This is the form of Hairer's
 * DOPRI5 and DOP853.
 */
public final class Segment {
  private final List<Tile.Block> coefficients = new ArrayList<>();

  public Segment(Rows rows, int terms) {
    coefficients.add(rows.state);
    for (int term = 1; term < terms; term++) {
      coefficients.add(rows.tile.block(rows.state.size()));
    }
  }

  public int terms() {
    return coefficients.size();
  }

  /** Returns the row of a state's coefficient. In a loop over all states, pass index 0. */
  public Variable coefficient(int term, int index) {
    return coefficients.get(term).row(index);
  }

  public Expr value(int index, Expr x) {
    return value(coefficients.stream().map(block -> block.row(index)).toList(), x);
  }

  public static Expr value(List<? extends Expr> coefficients, Expr x) {
    Expr value = coefficients.get(coefficients.size() - 1);
    for (int term = coefficients.size() - 2; term >= 0; term--) {
      value = (term % 2 == 0 ? x : Constant.ONE.minus(x)).fma(value, coefficients.get(term));
    }
    return value;
  }

  public Expr derivative(int index, Expr x) {
    return derivative(coefficients.stream().map(block -> block.row(index)).toList(), x);
  }

  /** Returns the derivative by x. */
  static Expr derivative(List<? extends Expr> coefficients, Expr x) {
    Variable position = Variable.local(0);
    return Exprs.substitute(
        Derivatives.of(value(coefficients, position), position), Map.of(position, x));
  }

  /** Returns c1 to c3 of the cubic Hermite polynomial over a step of length h. */
  public static List<Expr> hermite(
      Expr h, Expr start, Expr end, Expr startDerivative, Expr endDerivative) {
    Expr rise = end.minus(start);
    Expr lead = h.fma(startDerivative, rise.negated());
    return List.of(rise, lead, h.negated().fma(endDerivative, rise).minus(lead));
  }
}
