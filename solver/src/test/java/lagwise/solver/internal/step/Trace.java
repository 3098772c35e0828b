package lagwise.solver.internal.step;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import lagwise.kernel.spi.KernelCompiler;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;
import lagwise.solver.fixture.Problem;
import lagwise.solver.internal.method.Scheme;
import lagwise.solver.internal.system.Equations;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.spi.system.Observations;

/** Solves one member with a stepper, and records every step that it attempts. */
public final class Trace extends DiscardingStore {
  /** Most kernels are the same from one test to the next, and need be compiled only once. */
  private static final KernelCompiler SHARED_COMPILER = new KernelCompiler();

  /** One attempted step, with the states at its start and after it. */
  public record Attempt(
      double time,
      double step,
      boolean accepted,
      List<Double> before,
      List<Double> after,
      double reached) {}

  public final List<Attempt> attempts = new ArrayList<>();
  public final List<Double> eventTimes = new ArrayList<>();

  public Status status;

  public Trace(Problem problem, SolverSettings settings, double until) {
    this(problem, settings, until, SHARED_COMPILER);
  }

  Trace(Problem problem, SolverSettings settings, double until, KernelCompiler compiler) {
    Equations equations = new Equations(problem.system(), new Observations(List.of(), List.of()));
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
      attempts.add(
          new Attempt(
              time, rows.tile.get(rows.step, 0), reached > time, before, states(rows), reached));
    }
  }

  public double last(int state) {
    assertThat(status).isEqualTo(Status.OK);
    return attempts.get(attempts.size() - 1).after.get(state);
  }

  private static List<Double> states(Rows rows) {
    return IntStream.range(0, rows.state.size())
        .mapToObj(state -> rows.tile.get(rows.state, rows.index(state), 0))
        .toList();
  }

  @Override
  public void fired(int member, int event, double time) {
    eventTimes.add(time);
  }

  @Override
  public void restart(int member) {
    eventTimes.clear();
  }

  @Override
  public void finish(int member, Status ending, double time, int outputs, long kept, long tried) {
    status = ending;
  }
}
