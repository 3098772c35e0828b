package lagwise.solver.internal.step;

import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.solver.fixture.Formulas.A;
import static lagwise.solver.fixture.Formulas.B;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Formulas.delayed;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import lagwise.kernel.spi.KernelCompiler;
import lagwise.solver.Method;
import lagwise.solver.Times;
import lagwise.solver.fixture.Problem;
import lagwise.solver.internal.method.Tableau;
import lagwise.solver.internal.system.Equations;
import lagwise.solver.internal.tile.MemberStore;
import lagwise.solver.spi.system.DelaySystem;
import lagwise.solver.spi.system.Observations;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LockstepTest {
  @ParameterizedTest
  @CsvSource({"0, true", "1, false"})
  void oneCallFinishesATileOnlyIfItsMembersShareTheDelay(int varied, boolean expected) {
    DelaySystem system =
        Problem.of(delayed(Y, B).times(A).negated()).parameters(1, 1).history(Y, ONE).system();
    Stepper stepper =
        new StepperPlan(Tableau.of(Method.RK4), true, 8, false)
            .build(
                new Equations(system, new Observations(List.of(), List.of())),
                new KernelCompiler());
    stepper.prepare(
        DEFAULT.withStep(0.1),
        Times.at(0, 5),
        new double[] {Double.POSITIVE_INFINITY},
        Map.of(),
        List.of(varied));
    MemberStore store = new DiscardingStore(1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.7);
    for (int member = 0; member < 8; member++) {
      stepper.start(store, member);
    }
    stepper.step();
    assertThat(stepper.isIdle()).isEqualTo(expected);
  }
}
