package lagwise.solver.spi.system;

import java.util.List;
import lagwise.kernel.spi.expr.Variable;

/**
 * Vectors of states that all obey the same linear equations, so that any combination of them, taken
 * with its past, is a solution too. They follow the system's own states, one after the other.
 *
 * @param size how many states the system has of its own, and so has each vector
 * @param lengths for each vector, the parameter that is told its length at right angles to those
 *     before it. That is 0 for a vector of which only rounding error is left
 */
public record Tangents(int size, List<Variable> lengths) {
  public int count() {
    return lengths.size();
  }

  /** Returns the number of the state that is one component of a vector. */
  public int state(int vector, int component) {
    return (vector + 1) * size + component;
  }

  public boolean holds(int state) {
    return state >= size && state < state(count(), 0);
  }
}
