package lagwise.solver.internal.step;

import java.util.Arrays;
import java.util.List;
import lagwise.bench.internal.Workload;
import lagwise.kernel.spi.KernelCompiler;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.program.Program;
import lagwise.models.spi.Definition;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.internal.method.Scheme;
import lagwise.solver.internal.system.Equations;
import lagwise.solver.internal.tile.MemberStore;
import lagwise.solver.spi.system.Observations;
import lagwise.solver.spi.system.StateWarning;

/** A tile in mid-flight whose parts can be run by themselves. It shares their package for that. */
public final class Probe implements MemberStore {
  public static final int LANES = Program.MAX_LANES;

  private static final int ALL = -1;
  private static final int MEMBERS = 256;
  private static final int FIRST_STEPS = 20;

  private final Stepper stepper;

  private final double[] inputs;
  private final double[] series;

  private int started;

  public Probe(Workload workload, boolean vector) {
    Definition definition = Definition.of(workload.model());
    List<Expr> columns = List.copyOf(definition.columns().values());
    SolverSettings settings = workload.settings();
    stepper =
        new StepperPlan(
                Scheme.Factory.of(settings.method()), settings.step().isPresent(), LANES, vector)
            .build(
                new Equations(definition.system(), new Observations(columns, List.of())),
                new KernelCompiler());
    double[] times = Arrays.copyOf(workload.times().toArray(), workload.times().count() + 1);
    times[times.length - 1] = Double.POSITIVE_INFINITY;
    List<Integer> varied = workload.inputs().stream().map(definition::inputIndex).toList();
    stepper.prepare(settings, workload.times(), times, definition.given(), varied);
    inputs = new double[MEMBERS * varied.size()];
    series = new double[MEMBERS * workload.times().count() * columns.size()];
    for (int member = 0; member < MEMBERS; member++) {
      workload.member().fill(member, inputs, member * varied.size());
    }

    for (int i = 0; i < FIRST_STEPS; i++) {
      step();
    }
    stepper.control.plan(ALL);
    stepper.scheme.attempt(ALL);
    stepper.control.judge(ALL);
  }

  /** Reads the past for every stage of a step, or for one stage if the system is large. */
  public void lookup() {
    stepper.slopes.reader.readStep(ALL);
    stepper.slopes.reader.readStage(ALL, true);
  }

  /** Writes the step just tried to each lane's ring, whose head stays where it is. */
  public void write() {
    stepper.past.append(ALL);
  }

  public void rightHandSide() {
    stepper.slopes.all(ALL, false);
  }

  /** Takes an ordinary step, after giving each finished lane a new member. */
  public void step() {
    while (stepper.hasFreeLane()) {
      stepper.start(this, started);
      started = (started + 1) % MEMBERS;
    }
    stepper.stepEachLane();
  }

  /** Solves the members in flight to their end, and returns the results of the first so many. */
  public double[] finish(int members) {
    while (!stepper.isIdle()) {
      stepper.stepEachLane();
    }
    return Arrays.copyOf(series, series.length / MEMBERS * members);
  }

  @Override
  public double[] inputs() {
    return inputs;
  }

  @Override
  public double[] series() {
    return series;
  }

  @Override
  public double[] measures() {
    return series;
  }

  @Override
  public void fired(int member, int event, double time) {}

  @Override
  public void warn(int member, StateWarning warning, int state, double time) {}

  @Override
  public void restart(int member) {}

  @Override
  public void finish(int member, Status status, double time, int outputs, long kept, long tried) {}
}
