package lagwise.analysis.internal.accuracy;

import java.util.Optional;
import java.util.OptionalDouble;
import lagwise.diagnostics.Diagnostic;

/**
 * What a spot check found.
 *
 * @param members how many members were solved again
 * @param coveredUntil where the check ended, if it did not cover the whole span
 */
public record CheckResult(int members, OptionalDouble coveredUntil, Optional<Diagnostic> warning) {}
