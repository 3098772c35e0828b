/** Runs many members on many threads and hands back their results in order. */
@NullMarked
package lagwise.solver.spi.run;

import org.jspecify.annotations.NullMarked;
