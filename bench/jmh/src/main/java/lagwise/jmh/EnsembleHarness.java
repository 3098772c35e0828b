package lagwise.jmh;

import java.util.Arrays;
import lagwise.bench.internal.Workload;
import lagwise.bench.internal.Workloads;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** Whole ensembles; an operation is a member. */
public class EnsembleHarness extends Harness {
  static final int MEMBERS = 1 << 13;

  @Param("1")
  public int threads = 1;

  /** How many members one call solves. Only the default gives times per member. */
  @Param("" + MEMBERS)
  public int members = MEMBERS;

  private Workload workload = Workloads.headline();
  private double sum;

  @Setup
  public void checkTheAnswer() {
    workload = workload();
    workload = workload.with(workload.settings().withThreads(threads));
    double[] tile = workload.values(32);
    check(workload, Arrays.copyOf(tile, tile.length / 32 * CHECKED));
  }

  @Benchmark
  @OperationsPerInvocation(MEMBERS)
  public double ensemble() {
    workload.run(members, batch -> sum += batch.value(0, 0, 0));
    return sum;
  }
}
