package lagwise.analysis;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.solver.Status;
import lagwise.solver.spi.run.RunReport;

/**
 * How a run's members ended, and how it was executed.
 *
 * @param statuses how many members ended in each way that occurred
 * @param warnings which members failed or went below zero, why, and where among the inputs
 * @param vectorBits the width of the vectors, or 0 on scalar loops
 * @param whyPlain why scalar ("plain") loops ran instead of vector code
 * @param stiffMembers how many members of the whole run proved stiff, and changed to the stiff
 *     method
 * @param rounds those of a run with {@link Ensemble#precision(double)}; otherwise none
 */
public record EnsembleReport(
    Map<Status, Long> statuses,
    List<String> warnings,
    double seconds,
    int threads,
    int vectorBits,
    Optional<String> whyPlain,
    long stiffMembers,
    List<Round> rounds) {

  /**
   * The state of a run to a precision, at the end of a round.
   *
   * @param members how many have been solved, in all groups
   * @param precision that of the least precise result; not finite if it is not known
   */
  public record Round(long members, double precision) {}

  /** Describes a run of a given number of members. */
  public EnsembleReport(
      Map<Status, Long> statuses,
      List<String> warnings,
      double seconds,
      int threads,
      int vectorBits,
      Optional<String> whyPlain,
      long stiffMembers) {
    this(statuses, warnings, seconds, threads, vectorBits, whyPlain, stiffMembers, List.of());
  }

  /** Describes a run in which no member changed its method. */
  public EnsembleReport(
      Map<Status, Long> statuses,
      List<String> warnings,
      double seconds,
      int threads,
      int vectorBits,
      Optional<String> whyPlain) {
    this(statuses, warnings, seconds, threads, vectorBits, whyPlain, 0);
  }

  /**
   * Returns the warnings with their codes and values. Failures have the code {@link
   * Code#MEMBERS_FAILED}, once for each status.
   */
  public List<Diagnostic> diagnostics() {
    return Diagnostic.behind(warnings);
  }

  /**
   * Returns whether scalar loops were used only because the run was small, which needs no remedy.
   */
  public boolean isTooSmallForVectors() {
    return whyPlain.equals(Optional.of(RunReport.TOO_SHORT));
  }

  /** Returns how many members were run. */
  public long members() {
    return statuses.values().stream().mapToLong(Long::longValue).sum();
  }

  /** Returns how many of them failed. */
  public long failed() {
    return members()
        - statuses.getOrDefault(Status.OK, 0L)
        - statuses.getOrDefault(Status.STOPPED, 0L);
  }
}
