package lagwise.solver.spi.system;

/** What can be wrong with one state of a member that still goes on. */
public enum StateWarning {
  NEGATIVE("is declared nonnegative but went below 0"),
  SANK(
      "sank too far below atol to be followed, and came back, so the results from then on are"
          + " wrong; write the equation for its logarithm instead");

  private final String predicate;

  StateWarning(String predicate) {
    this.predicate = predicate;
  }

  /** Returns what to say after the state's name. */
  public String predicate() {
    return predicate;
  }
}
