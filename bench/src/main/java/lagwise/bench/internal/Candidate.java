package lagwise.bench.internal;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import java.util.function.LongFunction;
import java.util.function.LongUnaryOperator;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.solver.ComputationException;
import lagwise.solver.Vectors;

/**
 * One of the implementations that a benchmark compares.
 *
 * @param error its largest error, or NaN where that is not measured
 * @param timer solves a given number of members, and times that
 * @param needsWarmUp whether it runs in this JVM, and so needs warming up
 * @param memberMultiple the members of an iteration are a multiple of this
 */
public record Candidate(
    String name,
    DoubleSupplier error,
    LongFunction<Iteration> timer,
    boolean needsWarmUp,
    int memberMultiple) {

  private static final int FULL_TILE = 32;

  /** The set-up of a call costs about as much as this many steps, and warms code up as they do. */
  private static final double MIN_STEPS_PER_PASS = 100;

  /** Vector code that is not yet fully compiled allocates more than this. */
  public static final double COLD_BYTES_PER_STEP = 50;

  /** What one timed run gave. What is not known is NaN. */
  public record Iteration(double membersPerSecond, double stepsPerMember, double bytesPerMember) {}

  public Candidate(
      String name, DoubleSupplier error, LongFunction<Iteration> timer, boolean needsWarmUp) {
    this(name, error, timer, needsWarmUp, FULL_TILE);
  }

  public Iteration run(long members) {
    return timer.apply(members);
  }

  /** Times the engine on a workload, whose first members are checked against reference values. */
  public static Candidate of(
      String name, Workload workload, int checked, Supplier<double[]> reference) {
    return of(name, workload, () -> Workload.error(workload.values(checked), reference.get()));
  }

  /** Times the engine on a workload whose error is found in some other way. */
  public static Candidate of(String name, Workload workload, DoubleSupplier error) {
    return timing(
        name,
        error,
        members -> {
          long[] steps = {0};
          workload.run(
              members,
              batch -> {
                for (int member = 0; member < batch.size(); member++) {
                  steps[0] += batch.steps(member) + batch.rejectedSteps(member);
                }
              });
          return steps[0];
        });
  }

  /** Times the engine in calls of just so many members each, with the set-up of every call. */
  public static Candidate inPasses(Workload workload, int members) {
    Candidate once = of("", workload, () -> Double.NaN);
    LongFunction<Iteration> timer =
        total -> {
          Iteration last = once.run(members);
          double seconds = members / last.membersPerSecond;
          for (long done = members; done < total; done += members) {
            last = once.run(members);
            seconds += members / last.membersPerSecond;
          }
          // On scalar loops only the set-up allocates, which says nothing of the JIT.
          boolean isPlain = workload.settings().vectors() == Vectors.OFF;
          double steps = Math.max(last.stepsPerMember, MIN_STEPS_PER_PASS / members);
          return new Iteration(total / seconds, steps, isPlain ? Double.NaN : last.bytesPerMember);
        };
    return new Candidate("", once.error, timer, true, members);
  }

  /** Returns this candidate with a lower bound on the members of an iteration. */
  public Candidate withMinMembers(long min) {
    return new Candidate(name, error, members -> run(Math.max(members, min)), needsWarmUp);
  }

  /**
   * Returns this candidate, but if its program fails it says so once, and from then on gives NaN.
   */
  public Candidate surviving(Consumer<Diagnostic> notes) {
    AtomicBoolean failed = new AtomicBoolean();
    ToDoubleFunction<ComputationException> note =
        failure -> {
          failed.set(true);
          notes.accept(Code.NOTE.of("{candidate} failed: {}", name, Message.from(failure)));
          return Double.NaN;
        };
    Iteration none = new Iteration(Double.NaN, Double.NaN, Double.NaN);
    return new Candidate(
        name,
        () -> {
          try {
            return error.getAsDouble();
          } catch (ComputationException e) {
            return note.applyAsDouble(e);
          }
        },
        members -> {
          try {
            return failed.get() ? none : run(members);
          } catch (ComputationException e) {
            return new Iteration(note.applyAsDouble(e), Double.NaN, Double.NaN);
          }
        },
        needsWarmUp);
  }

  /** Times some work, which is given a number of members and returns its steps, or 0. */
  public static Candidate timing(String name, DoubleSupplier error, LongUnaryOperator work) {
    return new Candidate(
        name,
        error,
        members -> {
          double bytes = allocatedBytes();
          long start = System.nanoTime();
          long steps = work.applyAsLong(members);
          double seconds = (System.nanoTime() - start) * 1e-9;
          return new Iteration(
              members / seconds,
              steps == 0 ? Double.NaN : (double) steps / members,
              (allocatedBytes() - bytes) / members);
        },
        true);
  }

  private static double allocatedBytes() {
    return ManagementFactory.getThreadMXBean() instanceof ThreadMXBean threads
        ? (double) threads.getCurrentThreadAllocatedBytes()
        : Double.NaN;
  }
}
