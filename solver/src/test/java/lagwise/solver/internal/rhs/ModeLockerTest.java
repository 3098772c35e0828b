package lagwise.solver.internal.rhs;

import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Constant.ZERO;
import static lagwise.solver.fixture.Formulas.X;
import static lagwise.solver.fixture.Formulas.floor;
import static lagwise.solver.fixture.Formulas.max;
import static lagwise.solver.fixture.Formulas.mod;
import static lagwise.solver.fixture.Formulas.sign;
import static lagwise.solver.fixture.Formulas.sqrt;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.TableOperator;
import lagwise.solver.Status;
import lagwise.solver.fixture.Problem;
import lagwise.solver.fixture.Result;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * X is the time, and Y' is piecewise linear in X. With each switch locked during a step, the stages
 * see a polynomial, so Y is exact to rounding even at a loose tolerance.
 */
class ModeLockerTest {
  static Stream<Arguments> switches() {
    Expr x = X.minus(1.25);
    double[] knots = {0.5, 1.5, 2};
    double[] values = {1, 3, 2};
    return Stream.of(
        arguments("less", x.below(ZERO), 1.25),
        arguments("less or equal", ZERO.atMost(x), 1.75),
        arguments("equal", floor(X).equalTo(ONE), 1),
        arguments("sign", sign(x), 0.5),
        arguments("abs", x.abs(), (1.25 * 1.25 + 1.75 * 1.75) / 2),
        arguments("min", Expr.apply(Op.MIN, x, ZERO), -1.25 * 1.25 / 2),
        arguments("max", max(x, ZERO), 1.75 * 1.75 / 2),
        arguments("mod", mod(X, 0.8), 3 * 0.32 + 0.18),
        arguments("a step table", TableOperator.at(X, knots, values, false), 1.5 + 1.5 + 2),
        arguments("a linear table", TableOperator.at(X, knots, values, true), 0.5 + 2 + 1.25 + 2));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("switches")
  void aPiecewiseLinearRhsIsIntegratedExactly(String name, Expr rhs, double expected) {
    Result result = Problem.of(rhs, ONE).solve(3, DEFAULT.withRtol(1e-2));
    assertThat(result.last(0)).isCloseTo(expected, within(1e-12));
    assertThat(result.outcome().rejectedSteps()).isZero();
  }

  @Test
  void aNanIsNotHiddenByTheOtherBranch() {
    Problem problem = Problem.of(max(sqrt(X), ONE), ZERO).init(X, -1);
    assertThat(problem.solve(1, DEFAULT).status()).isEqualTo(Status.INVALID);
  }
}
