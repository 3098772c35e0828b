package lagwise.jmh;

import lagwise.bench.internal.Workload;
import lagwise.bench.internal.Workloads;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Setup;

/** One member by itself, with the set-up of its job. */
public class SolveHarness extends Harness {
  private Workload workload = Workloads.headline();

  @Setup
  public void checkTheAnswer() {
    workload = workload();
    check(workload, workload.values(1));
  }

  @Benchmark
  public double[] solve() {
    return workload.values(1);
  }
}
