package lagwise.solver.spi.run;

import java.util.List;
import java.util.Map;
import lagwise.solver.SolverSettings;
import lagwise.solver.Times;
import lagwise.solver.internal.method.Scheme;

/**
 * One request to an {@link Engine}. Inputs are numbered as in the system.
 *
 * @param method the scheme of the settings, unless {@link #withMethod} replaced it
 * @param given the inputs that are set for all members
 * @param varied the inputs that each member supplies, in the order in which it does
 * @param logsEvents whether batches keep the events that happened
 */
public record Job(
    SolverSettings settings,
    Scheme.Factory method,
    Times times,
    Map<Integer, Double> given,
    List<Integer> varied,
    boolean logsEvents) {

  public static Job of(
      SolverSettings settings, Times times, Map<Integer, Double> given, List<Integer> varied) {
    return new Job(settings, Scheme.Factory.of(settings.method()), times, given, varied, false);
  }

  /** Returns this job with another scheme than its settings', for tests of the validation. */
  public Job withMethod(Scheme.Factory other) {
    return new Job(settings, other, times, given, varied, logsEvents);
  }

  public Job loggingEvents() {
    return new Job(settings, method, times, given, varied, true);
  }
}
