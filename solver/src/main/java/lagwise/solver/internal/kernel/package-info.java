/** Lane-wise programs over the rows of a tile, and the compiler that they need. */
@NullMarked
package lagwise.solver.internal.kernel;

import org.jspecify.annotations.NullMarked;
