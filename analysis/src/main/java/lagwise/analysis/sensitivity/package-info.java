/**
 * Which parameters matter, and how much. Start at {@link lagwise.analysis.sensitivity.Sensitivity}.
 */
@NullMarked
package lagwise.analysis.sensitivity;

import org.jspecify.annotations.NullMarked;
