/** A system of delay equations as data, which other modules of Lagwise build. It is not API. */
@NullMarked
package lagwise.solver.spi.system;

import org.jspecify.annotations.NullMarked;
