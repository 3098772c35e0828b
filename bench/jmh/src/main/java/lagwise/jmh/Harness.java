package lagwise.jmh;

import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import lagwise.bench.internal.Workload;
import lagwise.bench.internal.Workloads;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Vectors;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The parameters of all harnesses, and the check of the result that precedes any timing. */
@State(Scope.Thread)
@Fork(3)
@Warmup(iterations = 5, time = 1)
@Measurement(iterations = 3, time = 1)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
public abstract class Harness {
  /** The members whose answers are checked. */
  static final int CHECKED = 3;

  /** The step of a method that has no error estimate, on a workload that has no step. */
  private static final double STEP = 0.05;

  /** Far above each workload's error and far below what a fault would give. */
  private static final double MAX_ERROR = 1e-3;

  @Param({"headline", "logistic", "lorenz", "mackey-glass", "age-groups", "network"})
  public String model = "headline";

  /** A method's name, or {@code own} for the workload's. */
  @Param("own")
  public String method = "own";

  @Param({"true", "false"})
  public boolean vector = true;

  /** Creates the harness; JMH then sets its parameters. */
  protected Harness() {}

  final Workload workload() {
    Workload workload =
        switch (model) {
          case "headline" -> Workloads.headline();
          case "logistic" -> Workloads.logistic();
          case "lorenz" -> Workloads.lorenz();
          case "mackey-glass" -> Workloads.mackeyGlass();
          case "age-groups" -> Workloads.ageGroups();
          case "network" -> Workloads.network();
          default -> throw new IllegalArgumentException("unknown model " + model);
        };
    SolverSettings settings = workload.settings().withVectors(vector ? Vectors.ON : Vectors.OFF);
    settings = method.equals("own") ? settings : settings.withMethod(Method.named(method));
    boolean needsStep = settings.step().isEmpty() && !settings.method().isAdaptive();
    return workload.with(needsStep ? settings.withStep(STEP) : settings);
  }

  /** Compares the first members with independent values where there are any, else a tight solve. */
  final void check(Workload workload, double[] values) {
    double[] reference =
        switch (model) {
          case "headline" -> Workloads.headlineReference();
          case "logistic" -> Workloads.logisticReference();
          case "network" -> Workloads.networkReference();
          default -> workload.referenceValues(CHECKED);
        };
    double error =
        Workload.error(values, Arrays.copyOf(reference, Math.min(reference.length, values.length)));
    if (!(error <= MAX_ERROR)) {
      throw new IllegalStateException(model + " is wrong by " + error);
    }
  }
}
