/** Writes a model in C for R's deSolve. */
@NullMarked
package lagwise.bench.internal.desolve;

import org.jspecify.annotations.NullMarked;
