/** Runs many members on many threads and hands back their results in order. */
@NullMarked
package lagwise.solver.internal.run;

import org.jspecify.annotations.NullMarked;
