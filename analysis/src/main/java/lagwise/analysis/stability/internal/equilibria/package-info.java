/** Finds equilibria by Newton's method, and selects among them. */
@NullMarked
package lagwise.analysis.stability.internal.equilibria;

import org.jspecify.annotations.NullMarked;
