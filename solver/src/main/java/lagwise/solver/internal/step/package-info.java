/** The stepper: one tile of members, each with its own time and step. */
@NullMarked
package lagwise.solver.internal.step;

import org.jspecify.annotations.NullMarked;
