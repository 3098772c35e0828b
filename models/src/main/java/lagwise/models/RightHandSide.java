package lagwise.models;

/**
 * A model's derivatives as Java code. It is called from many threads and at trial points, so it
 * must depend on its arguments alone, and must not keep the arrays.
 */
@FunctionalInterface
public interface RightHandSide {
  /**
   * Computes the derivatives. States, delays and parameters are in the order of their declaration.
   *
   * @param past {@code past[d][i]} is state i at t minus delay d
   * @param derivatives receives the results
   */
  void evaluate(
      double t, double[] states, double[][] past, double[] parameters, double[] derivatives);
}
