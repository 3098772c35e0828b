package lagwise.analysis.internal.accuracy;

import java.util.Optional;
import java.util.OptionalDouble;
import lagwise.diagnostics.Diagnostic;
import lagwise.solver.Times;

/**
 * What a spot check found.
 *
 * @param members how many members were solved again
 * @param coveredUntil where the check ended, if it did not cover the whole span
 */
public record CheckResult(int members, OptionalDouble coveredUntil, Optional<Diagnostic> warning) {
  static CheckResult of(int members, double until, Times span, Optional<Diagnostic> warning) {
    return new CheckResult(
        members,
        until == span.until() ? OptionalDouble.empty() : OptionalDouble.of(until),
        warning);
  }
}
