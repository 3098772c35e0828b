package lagwise.validation;

/**
 * One comparison with a reference.
 *
 * @param quantity what was measured, such as {@code error} or {@code order}
 * @param variant how it was solved, such as {@code dp5 vector}
 * @param low the least value that passes
 * @param high the greatest value that passes
 * @param note where the worst error lies, or why the check failed or was skipped
 */
public record Check(
    String problem,
    String quantity,
    String variant,
    double measured,
    double low,
    double high,
    Result result,
    String note) {

  /** The outcome of a check. */
  public enum Result {
    /** The measured value is within its bounds. */
    PASS,
    /** The value is out of its bounds, or could not be measured. */
    FAIL,
    /** This machine cannot run the check. */
    SKIP
  }
}
