package lagwise.analysis.stability.internal.equations;

import lagwise.solver.BadInputException;

/** A model lacks the period that was given, or its state is forced. It stops a whole scan. */
public final class NotPeriodicException extends BadInputException {
  private static final long serialVersionUID = 1;

  NotPeriodicException(DifferentiableEquations equations, String template, Object... arguments) {
    super(equations.snapshot.unsupported(template, arguments).message());
  }
}
