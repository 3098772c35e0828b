package lagwise.solver.internal.rhs;

import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.solver.fixture.Formulas.T;
import static lagwise.solver.fixture.Formulas.pow;
import static lagwise.solver.fixture.Formulas.sqrt;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import lagwise.kernel.spi.KernelCompiler;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Interpreter;
import lagwise.solver.internal.tile.Tile;
import org.junit.jupiter.api.Test;

class JacobianTest {
  private final Tile.Block point = new Tile(1, false, true, new KernelCompiler()).block(2);
  private final Expr u = point.row(0);
  private final Expr v = point.row(1);

  private double evaluate(Expr entry, double t, double first, double second) {
    return new Interpreter(List.of(T, u, v), List.of(entry)).evaluate(t, first, second)[0];
  }

  @Test
  void entriesAreExactAndStructuralZerosAreLeftOut() {
    Jacobian jacobian = Jacobian.of(List.of(u.times(v).times(T), pow(v, 3)), point);
    assertThat(jacobian.byState().get(1)).containsOnlyKeys(1);
    assertThat(evaluate(jacobian.byState().get(0).get(0), 2, 3, 5)).isEqualTo(10);
    assertThat(evaluate(jacobian.byState().get(0).get(1), 2, 3, 5)).isEqualTo(6);
    assertThat(evaluate(jacobian.byState().get(1).get(1), 2, 3, 5)).isEqualTo(75);
    assertThat(jacobian.byTime()).map(entry -> evaluate(entry, 2, 3, 5)).containsExactly(15.0, 0.0);
  }

  @Test
  void anInfiniteEntryCountsAsZero() {
    Expr entry = Jacobian.of(List.of(sqrt(u), ONE), point).byState().get(0).get(0);
    assertThat(evaluate(entry, 0, 4, 0)).isEqualTo(0.25);
    assertThat(evaluate(entry, 0, 0, 0)).isZero();
  }
}
