/** A system of delay equations, as the engine is given it. */
@NullMarked
package lagwise.solver.internal.system;

import org.jspecify.annotations.NullMarked;
