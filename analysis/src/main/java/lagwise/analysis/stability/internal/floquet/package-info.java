/** The Floquet exponents and the R0 of an equilibrium of periodic equations. */
@NullMarked
package lagwise.analysis.stability.internal.floquet;

import org.jspecify.annotations.NullMarked;
