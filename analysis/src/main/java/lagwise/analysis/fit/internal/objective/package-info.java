/** The objective function of a fit: observations, predictions and their likelihood. */
@NullMarked
package lagwise.analysis.fit.internal.objective;

import org.jspecify.annotations.NullMarked;
