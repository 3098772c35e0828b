package lagwise.solver.spi.system;

import java.util.List;
import lagwise.kernel.spi.expr.Variable;

/**
 * Tangent vectors, for Lyapunov exponents. They obey the same linear variational equations, so any
 * linear combination of them, with its history, is a solution too. They are stored as further
 * states after the system's own.
 *
 * @param size how many states the system has of its own, which is each vector's dimension
 * @param norms for each vector, the parameter that receives its norm after Gram-Schmidt
 *     orthogonalisation, or 0 if only rounding error is left
 */
public record Tangents(int size, List<Variable> norms) {
  public int count() {
    return norms.size();
  }

  /** Returns the number of the state that is one component of a vector. */
  public int state(int vector, int component) {
    return (vector + 1) * size + component;
  }

  public boolean contains(int state) {
    return state >= size && state < state(count(), 0);
  }
}
