package lagwise.solver.spi.system;

import java.util.List;
import java.util.function.Supplier;
import lagwise.kernel.spi.expr.Expr;

/**
 * Java code that the derivatives use, through variables of kind {@code FOREIGN}.
 *
 * @param calls makes one call object for each thread, which may therefore own buffers
 */
public record JavaRhs(List<Expr> arguments, int resultCount, Supplier<Call> calls) {
  /** One evaluation. Both arrays are reused. */
  @FunctionalInterface
  public interface Call {
    void evaluate(double[] arguments, double[] results);
  }
}
