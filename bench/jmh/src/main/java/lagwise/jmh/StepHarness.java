package lagwise.jmh;

import java.util.Objects;
import lagwise.bench.internal.Workload;
import lagwise.solver.internal.step.Probe;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Setup;

/** A step and its parts; an operation serves one member. Repeated parts predict all branches. */
public class StepHarness extends Harness {
  private @Nullable Probe probe;

  /** The members must come out right although each part was repeated on their way. */
  @Setup
  public void checkTheAnswer() {
    Workload workload = workload();
    Probe checked = probe(workload);
    checked.lookup();
    checked.write();
    checked.rightHandSide();
    check(workload, checked.finish(CHECKED));
    probe = probe(workload);
  }

  @Benchmark
  @OperationsPerInvocation(Probe.LANES)
  public void lookup() {
    Objects.requireNonNull(probe).lookup();
  }

  @Benchmark
  @OperationsPerInvocation(Probe.LANES)
  public void write() {
    Objects.requireNonNull(probe).write();
  }

  @Benchmark
  @OperationsPerInvocation(Probe.LANES)
  public void rightHandSide() {
    Objects.requireNonNull(probe).rightHandSide();
  }

  @Benchmark
  @OperationsPerInvocation(Probe.LANES)
  public void step() {
    Objects.requireNonNull(probe).step();
  }

  private Probe probe(Workload workload) {
    return new Probe(workload, vector);
  }
}
