package lagwise.solver.spi.run;

import static lagwise.kernel.spi.expr.Constant.ONE;
import static lagwise.kernel.spi.expr.Constant.ZERO;
import static lagwise.kernel.spi.expr.Expr.number;
import static lagwise.solver.fixture.Formulas.A;
import static lagwise.solver.fixture.Formulas.T;
import static lagwise.solver.fixture.Formulas.X;
import static lagwise.solver.fixture.Formulas.Y;
import static lagwise.solver.fixture.Formulas.Z;
import static lagwise.solver.fixture.Formulas.at;
import static lagwise.solver.fixture.Formulas.delayed;
import static lagwise.solver.fixture.Formulas.erf;
import static lagwise.solver.fixture.Formulas.exp;
import static lagwise.solver.fixture.Formulas.log;
import static lagwise.solver.fixture.Formulas.pow;
import static lagwise.solver.fixture.Formulas.sin;
import static lagwise.solver.fixture.Problem.DEFAULT;
import static lagwise.solver.fixture.Problem.set;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.Vectors;
import lagwise.solver.fixture.Problem;

/**
 * Solves members until they stop allocating, which shows that the JIT has compiled every kernel. It
 * needs no clock, so it also works under an emulator: see docs/contributing.md.
 */
final class AllocationProbe implements MemberSource {
  /** Allocation is averaged over this many members. */
  private static final int WINDOW = 1024;

  /** An object takes at least 16 bytes, so less means that members allocate nothing. */
  static final long MAX_BYTES = 8;

  /** Problems that between them use each kind of kernel. The members differ in parameter A. */
  enum Case {
    ADAPTIVE,
    FUNCTIONS,
    EVENTS,
    STIFF,
    LOCKSTEP,
    NOISE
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

  /** Takes the maximum number of members to solve, and the names of some cases, or none for all. */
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
    SolverSettings settings = settings(one).withVectors(vectors).withThreads(1);
    Job job = Job.of(settings, Times.at(0, 8, 3, 8), Map.of(), List.of(0));
    AllocationProbe probe = new AllocationProbe(maxMembers);
    RunReport report =
        problem(one).parameters(1).engine().run(job, probe, Reducer.inOrder(probe::addToChecksum));
    return new Result(report.vectorBits(), report.members(), probe.bytesPerMember, probe.checksum);
  }

  private static Problem problem(Case one) {
    return switch (one) {
      case ADAPTIVE ->
          Problem.of(
                  delayed(X, A.times(4)).times(0.3).minus(Y.times(X)),
                  Y.times(X).minus(delayed(X, A).times(0.3)),
                  delayed(X, A).minus(delayed(Z, A.times(2))))
              .init(0.9, 0.1);
      case FUNCTIONS -> {
        Expr production =
            at(Y, T.minus(A).minus(sin(Y).times(0.25)))
                .times(2)
                .dividedBy(pow(delayed(Y, A), 9.65).plus(1));
        Expr loss = exp(erf(T).dividedBy(number(9))).times(Y);
        yield Problem.of(production.minus(loss).plus(log(Y.plus(2)).dividedBy(number(9))))
            .init(0.5);
      }
      case EVENTS ->
          Problem.of(
                  delayed(Y, A).above(ONE).select(number(-1), ONE).minus(Y.dividedBy(number(9))),
                  ZERO)
              .every(ONE, 3, set(Y, Y.times(0.5)))
              .when(Y.above(ONE), set(X, X.plus(1)));
      case STIFF -> Problem.of(delayed(X, A).minus(Y).times(1000), Y.negated().times(X)).init(X, 1);
      case LOCKSTEP -> Problem.of(A.times(Y).times(ONE.minus(delayed(Y, 1)))).init(0.5);
      case NOISE -> Problem.of(Variable.noise(0).minus(delayed(Y, A)));
    };
  }

  private static SolverSettings settings(Case one) {
    return switch (one) {
      case ADAPTIVE, EVENTS -> DEFAULT;
      case FUNCTIONS -> DEFAULT.withRtol(1e-3);
      case STIFF -> DEFAULT.withMethod(Method.STIFF).withRtol(1e-3);
      case LOCKSTEP -> DEFAULT.withMethod(Method.RK4).withStep(0.1);
      case NOISE -> DEFAULT.withStep(0.1);
    };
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
