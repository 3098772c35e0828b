package lagwise.solver.internal.control;

import static java.lang.Math.PI;
import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.solver.fixture.Formulas.T;
import static lagwise.solver.fixture.Formulas.X;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Formulas.cos;
import static lagwise.solver.fixture.Formulas.delayed;
import static lagwise.solver.fixture.Formulas.sin;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import lagwise.kernel.spi.expr.Expr;
import lagwise.solver.fixture.Problem;
import lagwise.solver.fixture.Result;
import org.junit.jupiter.api.Test;

class TolerancesTest {
  @Test
  void aStateHasItsOwnAbsoluteTolerance() {
    Problem problem = Problem.of(cos(T.times(20)).times(1e-12), ONE);
    assertThat(problem.solve(10, DEFAULT.withAtol("x0", 1e-21)).last(0))
        .isCloseTo(1e-12 * Math.sin(200) / 20, withinPercentage(0.01));
    assertThatThrownBy(() -> problem.solve(1, DEFAULT.withAtol("x", 1)))
        .hasMessageContaining("'x'");
  }

  /** Two coupled oscillators. The value is from SciPy. */
  @Test
  void phasesStayAccurateAsTheyGrow() {
    Expr first = sin(delayed(X, 0.01).minus(Y)).times(2).plus(80 * PI);
    Expr second = sin(delayed(Y, 0.01).minus(X)).times(2).plus(82 * PI);
    Result result = Problem.of(first, second).init(X, 1).solve(30, DEFAULT);
    assertThat(result.last(1) - result.last(0)).isCloseTo(161.63594, within(1e-3));
  }
}
