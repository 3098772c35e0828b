/** Methods. A {@code Scheme} attempts a step, and gives its error and its polynomial. */
@NullMarked
package lagwise.solver.internal.method;

import org.jspecify.annotations.NullMarked;
