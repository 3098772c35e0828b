package lagwise.validation.internal.checks;

import lagwise.validation.Check;

/** Makes the checks of the suites. */
final class Checks {
  private Checks() {}

  /** An error of NaN fails. */
  static Check error(String problem, String variant, double error, double tolerance, String note) {
    return within(problem, "error", variant, error, 0, tolerance, note);
  }

  static Check within(
      String problem,
      String quantity,
      String variant,
      double value,
      double low,
      double high,
      String note) {
    Check.Result result = value >= low && value <= high ? Check.Result.PASS : Check.Result.FAIL;
    return new Check(problem, quantity, variant, value, low, high, result, note);
  }

  static Check skipped(String problem, String variant, String why) {
    return new Check(
        problem, "error", variant, Double.NaN, Double.NaN, Double.NaN, Check.Result.SKIP, why);
  }
}
