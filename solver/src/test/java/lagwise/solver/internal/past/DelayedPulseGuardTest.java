package lagwise.solver.internal.past;

import static java.lang.Math.PI;
import static lagwise.kernel.spi.expr.Constant.ZERO;
import static lagwise.kernel.spi.expr.Expr.number;
import static lagwise.solver.fixture.ClosedForms.assertEndsAt;
import static lagwise.solver.fixture.ClosedForms.assertMeasure;
import static lagwise.solver.fixture.Formulas.T;
import static lagwise.solver.fixture.Formulas.X;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Formulas.Z;
import static lagwise.solver.fixture.Formulas.at;
import static lagwise.solver.fixture.Formulas.delayed;
import static lagwise.solver.fixture.Formulas.exp;
import static lagwise.solver.fixture.Formulas.gaussian;
import static lagwise.solver.fixture.Formulas.peak;
import static lagwise.solver.fixture.Formulas.pow;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static lagwise.solver.fixture.Problem.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.fixture.Problem;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A short pulse of area or height 1 passes through long delays, and must arrive whole. */
class DelayedPulseGuardTest {
  /** An impulse in X drives the 100 filters from Z on, each with a delay of its own. */
  @Tag("slow")
  @Test
  void throughManyDelays() {
    Problem problem =
        Problem.of(
            102,
            i ->
                switch (i) {
                  case 0 -> delayed(Z, 300).times(10);
                  case 1 -> X.times(-10);
                  default -> filter(i, at(X, T.minus(1).minus(Math.sqrt(i - 1))));
                });
    assertEndsAt(problem.at(1, set(X, 1)), 1000, 1);
  }

  /** An impulse in X passes along 8 filters, from Z on. */
  @Tag("slow")
  @Test
  void throughDelaysInSeries() {
    Problem problem =
        Problem.of(
            10,
            i ->
                switch (i) {
                  case 0 -> delayed(Variable.state(9), 100).times(10);
                  case 1 -> X.times(-10);
                  case 2 -> filter(i, X);
                  default -> filter(i, delayed(Variable.state(i - 1), 100));
                });
    assertEndsAt(problem.at(1, set(X, 1)), 1000, 1);
  }

  private static Expr filter(int state, Expr input) {
    return input.times(10).minus(Variable.state(state).times(10));
  }

  /** Z is the time, but only as a state. */
  @Test
  void throughAStateDependentDelay() {
    Expr pulse = gaussian(T, 5, 0.01).dividedBy(number(0.01 * Math.sqrt(PI)));
    assertEndsAt(
        Problem.of(at(X, Z.times(0.5)).times(25), pulse.minus(X.times(50)), Y.times(0).plus(1)),
        100,
        1);
  }

  @Test
  void intoAMeasure() {
    Expr rhs = T.minus(5).times(-100).times(exp(pow(T.minus(5), 2).times(-50)));
    assertMeasure(Problem.of(rhs, ZERO).measure(peak(delayed(Y, 700))), 1000, 1);
  }

  /** With 70 more delays, the pulse's corners are left to step control, which costs two digits. */
  @Test
  void whenItSpansOnlyTwoSegments() {
    Problem problem =
        Problem.of(
            73,
            i ->
                switch (i) {
                  case 0 -> delayed(X, 300);
                  case 1 -> delayed(Z, 1).minus(delayed(Z, 1.1)).times(10);
                  case 2 -> ZERO;
                  default -> delayed(Z, Math.sqrt(i - 2));
                });
    problem.at(1, set(Z, 10)).at(1.1, set(Z, 0));
    assertThat(problem.solve(1000, DEFAULT).last(0)).isCloseTo(1, within(1e-3));
  }
}
