package lagwise.solver.internal.step;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import lagwise.kernel.spi.KernelCompiler;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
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
  void theMeshTakesATileToItsEndAtOnceJustWhenTheDelayIsShared(int varied, boolean expected) {
    Expr slope =
        Expr.apply(Op.PAST, Variable.state(0), Variable.TIME.minus(Variable.parameter(1)))
            .times(Variable.parameter(0))
            .negated();
    List<DelaySystem.Parameter> parameters =
        List.of(
            new DelaySystem.Parameter("a", Constant.ONE),
            new DelaySystem.Parameter("tau", Constant.ONE));
    DelaySystem system =
        new DelaySystem(
            parameters,
            List.of(Trace.state(slope, Constant.ONE)),
            List.of(),
            Optional.empty(),
            Optional.empty());
    Stepper stepper =
        new StepperPlan(Tableau.of(Method.RK4), true, 8, false)
            .build(
                new Equations(system, new Observations(List.of(), List.of())),
                new KernelCompiler());
    stepper.prepare(
        SolverSettings.defaults().withStep(0.1),
        Times.at(0, 5),
        new double[] {Double.POSITIVE_INFINITY},
        Map.of(),
        List.of(varied));
    MemberStore store = new Discarding(1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.7);
    for (int member = 0; member < 8; member++) {
      stepper.start(store, member);
    }
    stepper.step();
    assertThat(stepper.isIdle()).isEqualTo(expected);
  }
}
