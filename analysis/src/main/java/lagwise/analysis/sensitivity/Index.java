package lagwise.analysis.sensitivity;

/** How much one quantity depends on one input, by one of the methods. */
public sealed interface Index {
  /** Returns what depends on the input. */
  Quantity quantity();

  /** Returns the input: a parameter, or an initial value such as {@code I_init}. */
  String parameter();

  /**
   * Sobol indices: fractions of the quantity's variance. Estimates are not clipped, and can lie
   * outside 0 to 1.
   *
   * @param first the first-order index, the fraction that the input explains alone
   * @param total the total index, which adds all its interactions
   * @param samples how many points of the base sample were used
   */
  record Sobol(Quantity quantity, String parameter, Estimate first, Estimate total, long samples)
      implements Index {}

  /**
   * Statistics of Morris's elementary effects, in the quantity's units per whole range of the
   * input.
   *
   * @param mu their mean
   * @param muStar the mean of their absolute values, which ranks the inputs
   * @param sigma their sample standard deviation, which shows curvature and interactions
   * @param samples how many effects were used
   */
  record Morris(
      Quantity quantity, String parameter, double mu, Estimate muStar, double sigma, long samples)
      implements Index {}

  /**
   * A partial rank correlation coefficient.
   *
   * @param pValue two-sided, against a coefficient of 0, with no correction for multiple tests
   * @param samples how many members were used
   */
  record Prcc(
      Quantity quantity, String parameter, Estimate coefficient, double pValue, long samples)
      implements Index {}

  /**
   * A local sensitivity: a derivative at the model's own values.
   *
   * @param derivative NaN where the quantity jumps or has no value
   * @param elasticity the derivative times the input over the quantity; NaN if the quantity is 0
   * @param error an estimate of the derivative's absolute error
   * @param isConfirmed whether the derivative is right to 1e-6; if not, a warning says why
   */
  record Local(
      Quantity quantity,
      String parameter,
      double derivative,
      double elasticity,
      double error,
      boolean isConfirmed)
      implements Index {}
}
