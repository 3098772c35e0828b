/** The history, and every way of reading it. Others reach it through {@code History}. */
@NullMarked
package lagwise.solver.internal.past;

import org.jspecify.annotations.NullMarked;
