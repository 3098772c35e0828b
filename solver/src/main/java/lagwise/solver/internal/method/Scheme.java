package lagwise.solver.internal.method;

import java.util.List;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.internal.past.Segment;
import lagwise.solver.internal.rhs.RhsEvaluator;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/**
 * An integration method, bound to a tile. It attempts a step whose size the caller chooses. Its
 * error estimate and dense output are programs, so that they can be fused with step size control
 * into one kernel.
 */
public interface Scheme {
  /** A method's properties, and the factory that binds it to a tile. */
  interface Factory {
    static Factory of(Method method) {
      return switch (method) {
        case STIFF -> new Rodas();
        case HEUN -> new Heun(0);
        default -> Tableau.of(method);
      };
    }

    /** Returns the method for a model with noise. */
    static Factory forNoise(SolverSettings settings) {
      return new Heun(settings.halvings());
    }

    int order();

    /** Returns the number of coefficients of a step's {@link Segment}. */
    int terms();

    /** Returns the highest derivative on whose jumps steps must land. */
    default int trackedOrder() {
      return order();
    }

    /**
     * Returns the distinct nodes of a step, after its start, at which it reads the past; none if
     * that must not be read ahead.
     */
    List<Double> lookupNodes();

    boolean estimatesError();

    /** Returns whether the error estimate of y' = ky vanishes for some step, however wrong. */
    default boolean hasBlindStep() {
      return false;
    }

    /** Returns a key for maps, whose hashing costs a cold start less than a record's does. */
    List<Object> identity();

    Scheme bind(Rows rows, Segment segment, RhsEvaluator rhs);
  }

  /**
   * How to find a step's error.
   *
   * @param clear runs before the step, and {@code add} after it
   * @param sum is NaN, once they have, if the step met a value that is not a number
   * @param square the squared error in tolerances, so that a step is accepted if it is at most 1
   */
  record ErrorTerms(Program clear, Program add, Variable sum, Expr square) {}

  default void prepare(SolverSettings settings) {}

  /** Starts a lane, whose member has the Brownian path with this number if there is noise. */
  default void begin(int lane, long path) {}

  /** Attempts the planned step, from the state and its derivative, in at least these lanes. */
  void attempt(int lanes);

  /** Returns where an attempt leaves the derivative at the step's end. */
  Tile.Block nextDerivative();

  ErrorTerms error();

  /** Returns the programs that fit the segment of the first {@code states}, after an attempt. */
  List<Program> fit(int states);

  /** Returns the step size times spectral radius above which stability limits the step. */
  double stabilityLimit();
}
