package lagwise.analysis.internal;

import lagwise.solver.BadInputException;

/** Refuses a request that breaks a rule. */
public final class Preconditions {
  private Preconditions() {}

  /** Throws the complaint, which must be fit to show as it is, unless the rule holds. */
  public static void require(boolean holds, String complaint) {
    if (!holds) {
      throw new BadInputException(complaint);
    }
  }
}
