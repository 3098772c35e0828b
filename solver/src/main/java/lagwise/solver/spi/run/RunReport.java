package lagwise.solver.spi.run;

import java.util.Optional;

/**
 * How a job was run.
 *
 * @param stiffMembers how many members proved stiff, and changed to the stiff method
 * @param vectorBits the width of the vectors, or 0 on scalar loops
 * @param whyPlain why scalar loops ran instead of vector code, worded to follow "plain loops: "
 */
public record RunReport(
    long members, long stiffMembers, int threads, int vectorBits, Optional<String> whyPlain) {
  /** The usual reason for scalar loops, which needs no remedy. */
  public static final String TOO_SHORT = "the job is too short to repay the vectors' warm-up";
}
