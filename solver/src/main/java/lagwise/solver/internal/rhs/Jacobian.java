package lagwise.solver.internal.rhs;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Derivatives;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.BadInputException;
import lagwise.solver.internal.tile.Tile;

/**
 * The exact Jacobian of the right-hand side at the point, indexed like the rows of a block. An
 * entry that is not finite there, as that of a square root at 0, counts as 0.
 *
 * @param byState for each equation, the entries that are not always zero
 * @param byTime each equation's partial derivative by time, through its delayed values too
 */
public record Jacobian(List<Map<Integer, Expr>> byState, List<Expr> byTime) {
  /** The operations that it takes to factor a full matrix of about 100 states. */
  private static final long MAX_OPERATIONS = 400_000;

  /** The further operations that each state is allowed for finding the entries. */
  private static final long MAX_FOR_EACH_STATE = 200;

  static Jacobian of(List<Expr> rhs, Tile.Block point) {
    Set<Expr> variables = new HashSet<>(point.rows());
    variables.add(Variable.TIME);
    Set<Expr> moving = Exprs.dependents(rhs, variables::contains);
    List<Map<Integer, Expr>> byState = new ArrayList<>();
    List<Expr> byTime = new ArrayList<>();
    long operations = 0;
    for (Expr derivative : rhs) {
      Map<Expr, Expr> gradient = Derivatives.gradient(derivative, moving);
      operations += gradient.size() - MAX_FOR_EACH_STATE;
      requireAffordable(operations);
      byTime.add(finite(gradient.getOrDefault(Variable.TIME, Constant.ZERO)));
      Map<Integer, Expr> entries = new TreeMap<>();
      gradient.forEach(
          (node, value) -> {
            if (node instanceof Variable row && !row.equals(Variable.TIME)) {
              entries.put(row.index() - point.first(), finite(value));
            }
          });
      byState.add(entries);
    }
    return new Jacobian(byState, byTime);
  }

  /** Refuses a matrix that takes too many operations to find or to factor. */
  public static void requireAffordable(long operations) {
    if (operations > MAX_OPERATIONS) {
      throw new BadInputException(
          "the stiff method cannot take this model, since its states are coupled more densely than"
              + " 100 that all depend on each other; choose an explicit method");
    }
  }

  private static Expr finite(Expr entry) {
    return entry.abs().below(Expr.number(Double.POSITIVE_INFINITY)).select(entry, Constant.ZERO);
  }
}
