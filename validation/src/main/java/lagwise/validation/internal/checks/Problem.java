package lagwise.validation.internal.checks;

import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import lagwise.models.Model;
import lagwise.solver.Method;
import lagwise.solver.SolverSettings;
import lagwise.solver.Status;
import lagwise.solver.Times;

/**
 * A model with a known answer, as a {@code .problem} file gives it.
 *
 * @param times the span, and every time at which a value is expected
 * @param tolerance the allowed error, relative to each column's largest expected magnitude
 * @param endTime when the run must end, if the file gives it
 * @param methods the settings that must meet the tolerance
 * @param orders the fixed-step settings from whose step the order is measured
 * @param proportional the methods whose error must be proportional to rtol
 */
record Problem(
    String name,
    Model model,
    Times times,
    List<Expected> values,
    Optional<List<Double>> eventTimes,
    Status status,
    OptionalDouble endTime,
    double tolerance,
    List<SolverSettings> methods,
    List<SolverSettings> orders,
    List<Method> proportional) {

  /** The expected value of one of the model's columns. */
  record Expected(int column, double time, double value) {}
}
