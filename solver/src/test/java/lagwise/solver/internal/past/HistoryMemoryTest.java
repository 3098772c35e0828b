package lagwise.solver.internal.past;

import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Expr.number;
import static lagwise.solver.fixture.Formulas.T;
import static lagwise.solver.fixture.Formulas.X;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Formulas.at;
import static lagwise.solver.fixture.Formulas.delayed;
import static lagwise.solver.fixture.Formulas.pow;
import static lagwise.solver.fixture.Formulas.sin;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static lagwise.solver.fixture.Problem.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Expr;
import lagwise.solver.Method;
import lagwise.solver.Outcome;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;
import lagwise.solver.fixture.Problem;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class HistoryMemoryTest {
  private static Problem mackeyGlass(Expr past) {
    return Problem.of(past.times(0.2).dividedBy(pow(past, 10).plus(1)).minus(Y.times(0.1)))
        .init(1.2);
  }

  static Stream<Arguments> boundedDelays() {
    return Stream.of(
        arguments("a constant delay", mackeyGlass(delayed(Y, 17))),
        arguments("a state-dependent delay", mackeyGlass(at(Y, T.minus(17).minus(sin(Y))))),
        arguments(
            "periodic events", mackeyGlass(delayed(Y, 17)).every(ONE, 3, set(Y, Y.times(0.99)))));
  }

  @Tag("slow")
  @ParameterizedTest(name = "{0}")
  @MethodSource("boundedDelays")
  void memoryDoesNotGrowWithTheSpan(String name, Problem problem) {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    assertThat(problem.solve(1e3, DEFAULT).status()).isEqualTo(Status.OK);
    long before = threads.getCurrentThreadAllocatedBytes();
    Outcome outcome =
        problem.solveAll(Times.at(0, 2e5, 2e5), DEFAULT, new double[0]).get(0).outcome();
    assertThat(outcome.status()).isEqualTo(Status.OK);
    assertThat(outcome.steps()).isGreaterThan(50_000);
    assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(300_000);
  }

  @Tag("slow")
  @Test
  void theHistoryOfAnUnboundedDelayIsKeptUpToItsLimit() {
    Problem pantograph = Problem.of(at(X, T.dividedBy(number(2))), ONE);
    SolverSettings settings = DEFAULT.withMethod(Method.RK4).withStep(1e-3);
    assertThat(pantograph.solve(500, settings).last(0)).isCloseTo(62_500, within(1e-5));
    Outcome outcome = pantograph.solve(600, settings).outcome();
    assertThat(outcome.status()).isEqualTo(Status.HISTORY_LIMIT);
    assertThat(outcome.time()).isCloseTo(2 * 262.144, within(0.01));
  }
}
