/** Estimates parameters, delays and initial values from observations. Start at {@code Fit}. */
@NullMarked
package lagwise.analysis.fit;

import org.jspecify.annotations.NullMarked;
