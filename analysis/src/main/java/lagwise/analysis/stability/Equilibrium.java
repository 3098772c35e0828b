package lagwise.analysis.stability;

import java.util.Map;
import lagwise.solver.BadInputException;

/**
 * An equilibrium (steady state) and its linear stability.
 *
 * @param states the values by name, in the order of the equations
 * @param leadingRoot the rightmost characteristic root that does not come from a conserved total,
 *     or {@link Root#NONE}
 */
public record Equilibrium(Map<String, Double> states, Verdict verdict, Root leadingRoot) {
  /**
   * Returns one state's value.
   *
   * @throws BadInputException if the model has no such state
   */
  public double value(String state) {
    Double value = states.get(state);
    if (value == null) {
      throw new BadInputException("'" + state + "' is not one of the states " + states.keySet());
    }
    return value;
  }
}
