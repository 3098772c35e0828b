package lagwise.solver.spi.system;

import lagwise.diagnostics.Code;

/** What can be wrong with one state of a member that still goes on. */
public enum StateWarning {
  NEGATIVE(Code.NEGATIVE_STATE, "is declared nonnegative but went below 0"),
  SANK(
      Code.LOST_SMALL_STATE,
      "sank too far below atol to be followed, and came back, so the results from then on are"
          + " wrong; write the equation for its logarithm instead");

  private final Code code;
  private final String predicate;

  StateWarning(Code code, String predicate) {
    this.code = code;
    this.predicate = predicate;
  }

  public Code code() {
    return code;
  }

  /** Returns what to say after the state's name. */
  public String predicate() {
    return predicate;
  }
}
