package lagwise.solver.internal.step;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import lagwise.kernel.spi.KernelCompiler;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;
import lagwise.solver.internal.method.Scheme;
import lagwise.solver.internal.system.Equations;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.spi.system.DelaySystem;
import lagwise.solver.spi.system.Event;
import lagwise.solver.spi.system.Observations;

/** Takes one member through a stepper, and notes every step that it tries. */
public final class Trace extends Discarding {
  /** One try, with the states at its start and after it. */
  public record Try(
      double time,
      double step,
      boolean stands,
      List<Double> before,
      List<Double> after,
      double reached) {}

  public final List<Try> tries = new ArrayList<>();
  public final List<Double> firings = new ArrayList<>();
  public final KernelCompiler compiler = new KernelCompiler();
  public Status status;

  public static DelaySystem.State state(Expr derivative, Expr history) {
    return new DelaySystem.State(
        "x",
        derivative,
        Exprs.substitute(history, Map.of(Variable.TIME, Constant.ZERO)),
        history,
        false);
  }

  public static DelaySystem system(List<Event> events, DelaySystem.State... states) {
    return new DelaySystem(List.of(), List.of(states), events, Optional.empty(), Optional.empty());
  }

  public static Expr delayed(int state, double delay) {
    return Expr.apply(Op.PAST, Variable.state(state), Variable.TIME.minus(delay));
  }

  public Trace(DelaySystem system, SolverSettings settings, double until) {
    Equations equations = new Equations(system, new Observations(List.of(), List.of()));
    Stepper stepper =
        new StepperPlan(Scheme.Factory.of(settings.method()), settings.step().isPresent(), 1, false)
            .build(equations, compiler);
    stepper.prepare(
        settings, Times.at(0, until), new double[] {Double.POSITIVE_INFINITY}, Map.of(), List.of());
    stepper.start(this, 0);
    Rows rows = stepper.rows;
    while (!stepper.isIdle()) {
      double time = rows.tile.get(rows.time, 0);
      List<Double> before = states(rows);
      stepper.step();
      double reached = rows.tile.get(rows.time, 0);
      tries.add(
          new Try(
              time, rows.tile.get(rows.step, 0), reached > time, before, states(rows), reached));
    }
  }

  public double last(int state) {
    assertThat(status).isEqualTo(Status.OK);
    return tries.get(tries.size() - 1).after.get(state);
  }

  private static List<Double> states(Rows rows) {
    return IntStream.range(0, rows.state.size())
        .mapToObj(state -> rows.tile.get(rows.state, rows.place(state), 0))
        .toList();
  }

  @Override
  public void fired(int member, int event, double time) {
    firings.add(time);
  }

  @Override
  public void restart(int member) {
    firings.clear();
  }

  @Override
  public void finish(int member, Status ending, double time, int outputs, long kept, long tried) {
    status = ending;
  }
}
