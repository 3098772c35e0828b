/** How long a step may be, whether it is accepted, and whether its member can go on. */
@NullMarked
package lagwise.solver.internal.control;

import org.jspecify.annotations.NullMarked;
