/** A model's right-hand side and Jacobians, its conserved quantities and next-generation matrix. */
@NullMarked
package lagwise.analysis.stability.internal.equations;

import org.jspecify.annotations.NullMarked;
