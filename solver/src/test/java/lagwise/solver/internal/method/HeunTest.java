package lagwise.solver.internal.method;

import static lagwise.kernel.spi.expr.Expr.number;
import static lagwise.solver.fixture.Formulas.T;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Formulas.cos;
import static lagwise.solver.fixture.Formulas.delayed;
import static lagwise.solver.fixture.Formulas.derivativeAt;
import static lagwise.solver.fixture.Formulas.sin;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import lagwise.kernel.spi.expr.Expr;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.fixture.Problem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HeunTest {
  private static final SolverSettings HEUN = DEFAULT.withMethod(Method.HEUN);

  /** The right-hand side is piecewise linear, which Heun's method integrates exactly. */
  @ParameterizedTest
  @ValueSource(doubles = {0.25, 0.7, 0.33})
  void theLastStageStaysOnTheLeftOfAJump(double delay) {
    Problem problem = Problem.of(delayed(Y, delay).negated()).init(1).history(Y, number(2));
    assertThat(problem.solve(2 * delay, HEUN.withStep(0.05)).last(0))
        .isCloseTo(1 - 3 * delay + delay * delay, within(1e-12));
  }

  @Test
  void delayedDerivativesAreRead() {
    Expr error = derivativeAt(Y, T.minus(1.127)).minus(cos(T.minus(1.127)));
    Problem problem = Problem.of(cos(T).plus(error.times(0.3))).history(Y, sin(T));
    assertThat(problem.solve(6, HEUN.withStep(0.001)).last(0)).isCloseTo(Math.sin(6), within(1e-3));
  }
}
