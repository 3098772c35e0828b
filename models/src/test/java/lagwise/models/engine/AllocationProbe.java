package lagwise.models.engine;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import lagwise.models.Model;
import lagwise.models.spi.Definition;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.Vectors;
import lagwise.solver.spi.run.Batch;
import lagwise.solver.spi.run.Job;
import lagwise.solver.spi.run.MemberSource;
import lagwise.solver.spi.run.Reducer;
import lagwise.solver.spi.run.RunReport;

/**
 * Solves members until they stop allocating, which shows that the JIT has compiled every kernel. It
 * needs no clock, so it also works under an emulator: see docs/contributing.md.
 */
final class AllocationProbe implements MemberSource {
  /** Allocation is averaged over so many members. */
  private static final int WINDOW = 1024;

  /** An object takes at least 16 bytes, so less means that members allocate nothing. */
  static final long MAX_BYTES = 8;

  /** Models that between them use each kind of kernel. The delay or a rate is {@code a}. */
  @SuppressWarnings("ImmutableEnumChecker") // SolverSettings is immutable, but not annotated.
  enum Case {
    ADAPTIVE(
        "S' = -S*I + 0.3*I(t - 4*a); I' = S*I - 0.3*I(t - a); R' = I(t - a) - R(t - 2*a);"
            + " init S = 0.9, I = 0.1",
        SolverSettings.defaults()),
    FUNCTIONS(
        "y' = 2*y(t - a - sin(y)/4)/(1 + y(t - a)^9.65) - exp(erf(t)/9)*y + log(2 + y)/9;"
            + " init y = 0.5",
        SolverSettings.defaults().withRtol(1e-3)),
    EVENTS(
        "y' = if(y(t - a) > 1, -1, 1) - y/9; at 1 every 3: y = y/2; n' = 0; when y > 1: n = n + 1",
        SolverSettings.defaults()),
    STIFF(
        "x' = 1000*(y(t - a) - x); y' = -x*y; init y = 1",
        SolverSettings.defaults().withMethod(Method.named("stiff")).withRtol(1e-3)),
    LOCKSTEP(
        "y' = a*y*(1 - y(t - 1)); init y = 0.5",
        SolverSettings.defaults().withMethod(Method.RK4).withStep(0.1)),
    NOISE("noise W; y' = -y(t - a) + W", SolverSettings.defaults().withStep(0.1));

    private final String text;
    private final SolverSettings settings;

    Case(String text, SolverSettings settings) {
      this.text = text;
      this.settings = settings;
    }
  }

  /** What a run showed. The checksum is of the first window's results. */
  record Result(int vectorBits, long members, long bytesPerMember, int checksum) {}

  private final ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  private final long maxMembers;
  private long allocated;
  private long bytesPerMember = Long.MAX_VALUE;
  private int checksum;

  private AllocationProbe(long maxMembers) {
    this.maxMembers = maxMembers;
  }

  /** Takes the most members to solve, and the names of some cases, or none for all. */
  public static void main(String[] arguments) {
    List<String> names = Arrays.asList(arguments).subList(1, arguments.length);
    for (Case one : Case.values()) {
      if (names.isEmpty() || names.contains(one.name())) {
        Result result = run(one, Vectors.ON, Long.parseLong(arguments[0]));
        System.out.printf(
            "%s bits %d members %d bytes %d checksum %d%n",
            one, result.vectorBits, result.members, result.bytesPerMember, result.checksum);
      }
    }
  }

  static Result run(Case one, Vectors vectors, long maxMembers) {
    Definition definition = Definition.of(Model.parse("param a = 1; " + one.text));
    Job job =
        Job.of(
            one.settings.withVectors(vectors).withThreads(1),
            Times.at(0, 8, 3, 8),
            Map.of(),
            List.of(definition.inputIndex("a")));
    AllocationProbe probe = new AllocationProbe(maxMembers);
    RunReport report =
        definition
            .engine(List.copyOf(definition.columns().values()), List.of())
            .run(job, probe, Reducer.inOrder(probe::addToChecksum));
    return new Result(report.vectorBits(), report.members(), probe.bytesPerMember, probe.checksum);
  }

  @Override
  public long expectedMembers() {
    return maxMembers;
  }

  @Override
  public int claim(Batch batch) {
    if (batch.first() % WINDOW == 0) {
      long now = threads.getCurrentThreadAllocatedBytes();
      bytesPerMember = (now - allocated) / WINDOW;
      allocated = now;
      if (bytesPerMember <= MAX_BYTES || batch.first() >= maxMembers) {
        return 0;
      }
    }
    for (int member = 0; member < batch.capacity(); member++) {
      batch.inputs()[member] = 0.5 + (batch.first() + member) * 37 % 101 / 100.0;
    }
    return batch.capacity();
  }

  private void addToChecksum(Batch batch) {
    if (batch.first() < WINDOW) {
      checksum = 31 * checksum + Arrays.hashCode(batch.series());
    }
  }
}
