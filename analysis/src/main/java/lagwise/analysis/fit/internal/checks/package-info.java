/** Checks a fit's data, residuals and estimates, and gives its warnings. */
@NullMarked
package lagwise.analysis.fit.internal.checks;

import org.jspecify.annotations.NullMarked;
