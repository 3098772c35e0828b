package lagwise.solver.internal.step;

import static lagwise.solver.fixture.Formulas.A;
import static lagwise.solver.fixture.Formulas.X;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Formulas.Z;
import static lagwise.solver.fixture.Formulas.delayed;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.SplittableRandom;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;
import lagwise.solver.fixture.Problem;
import lagwise.solver.fixture.Result;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Tag;

class InvariantsTest {
  /** Material circulates through three compartments. Parameter A scales the speed of time. */
  private static final Problem CYCLE = cycle();

  private static Problem cycle() {
    Expr first = Variable.parameter(1).times(delayed(Y, Variable.parameter(4).dividedBy(A)));
    Expr second = Variable.parameter(2).times(delayed(X, Variable.parameter(5).dividedBy(A)));
    Expr third = Variable.parameter(3).times(Z);
    return Problem.of(
            A.times(third.minus(first)), A.times(first.minus(second)), A.times(second.minus(third)))
        .init(1, 2, 3)
        .parameters(1, 1, 1, 1, 1, 1);
  }

  @Property(seed = "4", tries = 100)
  void aConservedTotalStaysConserved(@ForAll long seed, @ForAll Method method) {
    Result result =
        CYCLE.solve(Times.every(0, 20, 0.3), settings(method, 1e-3, 1), parameters(seed, 1));
    assertThat(result.status()).isEqualTo(Status.OK);
    for (List<Double> row : result.rows()) {
      assertThat(row.get(0) + row.get(1) + row.get(2)).isCloseTo(6, within(1e-11));
    }
  }

  @Tag("slow")
  @Property(seed = "5", tries = 100)
  void rescalingTimeRescalesTheSolution(@ForAll long seed, @ForAll Method method) {
    double speed = Math.pow(10, new SplittableRandom(seed).split().nextDouble(-9, 9));
    Result slow =
        CYCLE.solve(Times.at(0, 10, 3, 10), settings(method, 1e-10, 1), parameters(seed, 1));
    Result fast =
        CYCLE.solve(
            Times.at(0, 10 / speed, 3 / speed, 10 / speed),
            settings(method, 1e-10, speed),
            parameters(seed, speed));
    assertThat(List.of(slow.status(), fast.status())).containsOnly(Status.OK);
    for (int state = 0; state < 3; state++) {
      assertThat(fast.column(state)).containsExactly(slow.column(state), within(1e-8));
    }
  }

  /** Returns the speed, three random rates and two random delays. */
  private static double[] parameters(long seed, double speed) {
    SplittableRandom random = new SplittableRandom(seed);
    return new double[] {
      speed,
      random.nextDouble(0.05, 0.5),
      random.nextDouble(0.05, 0.5),
      random.nextDouble(0.05, 0.5),
      random.nextDouble(2),
      Math.pow(10, random.nextDouble(-4, 0))
    };
  }

  private static SolverSettings settings(Method method, double rtol, double speed) {
    SolverSettings settings = DEFAULT.withMethod(method).withRtol(rtol).withAtol(rtol);
    return method.isAdaptive() ? settings : settings.withStep(0.1 / speed);
  }
}
