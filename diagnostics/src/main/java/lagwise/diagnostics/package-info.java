/** Warnings, notes and errors as data. Start at {@link lagwise.diagnostics.Diagnostic}. */
@NullMarked
package lagwise.diagnostics;

import org.jspecify.annotations.NullMarked;
