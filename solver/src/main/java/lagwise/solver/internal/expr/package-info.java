/** The expression tree that models, analyses and the stepper's own arithmetic are written in. */
@NullMarked
package lagwise.solver.internal.expr;

import org.jspecify.annotations.NullMarked;
