package lagwise.solver.internal.control;

import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Expr.number;
import static lagwise.solver.fixture.Formulas.A;
import static lagwise.solver.fixture.Formulas.B;
import static lagwise.solver.fixture.Formulas.T;
import static lagwise.solver.fixture.Formulas.X;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Formulas.Z;
import static lagwise.solver.fixture.Formulas.cos;
import static lagwise.solver.fixture.Formulas.delayed;
import static lagwise.solver.fixture.Formulas.pow;
import static lagwise.solver.fixture.Formulas.sin;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.SplittableRandom;
import lagwise.kernel.spi.expr.Expr;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;
import lagwise.solver.fixture.Problem;
import lagwise.solver.fixture.Result;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ShortDelayPolicyTest {
  /** With X = sin(t) and Z = cos(t), Y is sin(t) for any gain A and delay B. */
  private static final Problem FORCED =
      Problem.of(
              Z.plus(A.times(cos(B)).times(X))
                  .minus(A.times(sin(B)).times(Z))
                  .minus(A.times(delayed(Y, B))),
              Z,
              X.negated())
          .parameters(1, 1)
          .init(Z, 1)
          .history(Y, sin(T));

  /** Depending on the delay, steps are shortened, extrapolate the last segment, or iterate. */
  @Property(seed = "6", tries = 60)
  void aDelayOfAnyLengthKeepsTheErrorAndTheWorkInBounds(
      @ForAll long seed, @ForAll boolean highOrder) {
    SplittableRandom random = new SplittableRandom(seed).split();
    double tau = Math.pow(10, random.nextDouble(-7, 0));
    double gain = Math.min(random.nextDouble(0.1, 10), 1 / tau);
    SolverSettings settings =
        DEFAULT
            .withMethod(highOrder ? Method.DOP853 : Method.DP5)
            .withAtol(1e-6)
            .withMaxSteps(5000);
    Result result = FORCED.solve(Times.every(0, 10, 0.125), settings, gain, tau);
    assertThat(result.status()).isEqualTo(Status.OK);
    for (int row = 0; row < result.rows().size(); row++) {
      assertThat(result.value(row, 0)).isCloseTo(Math.sin(row * 0.125), within(2e-5));
    }
  }

  @Test
  void aVanishingDelayCostsAboutWhatTheOrdinaryEquationDoes() {
    long ordinary = population(Y).solve(100, DEFAULT).attemptedSteps();
    Problem withDelay = population(delayed(Y, A)).parameters(1);
    for (double delay : new double[] {0, 1e-9}) {
      assertThat(withDelay.solve(100, DEFAULT, delay).attemptedSteps())
          .isCloseTo(ordinary, withinPercentage(15));
    }
  }

  private static Problem population(Expr crowding) {
    Expr growth = Y.times(ONE.minus(crowding.dividedBy(number(5)))).times(Y.minus(1));
    return Problem.of(growth.plus(0.1).plus(pow(Y, 2).times(4).dividedBy(Y.plus(5)))).init(5);
  }
}
