/** The right-hand side: the model's expressions bound to rows, and its derivatives at a point. */
@NullMarked
package lagwise.solver.internal.rhs;

import org.jspecify.annotations.NullMarked;
