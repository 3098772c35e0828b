package lagwise.bench;

/**
 * One candidate's figures on one workload. Ratios are medians over rounds in which the two ran one
 * after the other. Whatever was not measured is NaN.
 *
 * @param workload the name of a standard workload, or in a work-precision study that of the method
 * @param candidate what was timed, or in a work-precision study the tolerances or the step
 * @param membersPerSecond the median of the rounds
 * @param low the slowest round
 * @param high the fastest round
 * @param error the largest absolute error over the members that were checked
 * @param versusYardstick the speed as a multiple of that of the workload's hand-written C program
 * @param versusScalar the same for the candidate named scalar
 * @param versusVector the same for the candidate named vector
 * @param nanosecondsPerStep the time of one member's step, accepted or rejected
 * @param bytesPerMember what the calling thread allocated, with each run's set-up
 * @param warmUpSeconds how long the speed took to settle
 */
public record Timing(
    String workload,
    String candidate,
    double membersPerSecond,
    double low,
    double high,
    double error,
    double versusYardstick,
    double versusScalar,
    double versusVector,
    double nanosecondsPerStep,
    double bytesPerMember,
    double warmUpSeconds) {

  /** Returns the row of a candidate whose code was still being compiled. */
  static Timing notValid(String workload, String candidate, double error) {
    double none = Double.NaN;
    return new Timing(
        workload, candidate, none, none, none, error, none, none, none, none, none, none);
  }

  /** Returns a point of a work-precision study, with just what a comparison needs. */
  static Timing ofSettings(
      String method, double rtol, double atol, double step, double rate, double low, double high) {
    String accuracy = Double.isNaN(step) ? rtol + " " + atol : "step " + step;
    double none = Double.NaN;
    return new Timing(method, accuracy, rate, low, high, none, none, none, none, none, none, none);
  }

  /** Returns whether compiled code was timed. If not, only the error is known. */
  public boolean valid() {
    return !Double.isNaN(membersPerSecond);
  }
}
