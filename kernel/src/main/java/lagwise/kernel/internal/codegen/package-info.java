/** Turns programs into bytecode: Vector API calls, a scalar loop, or one lane. */
@NullMarked
package lagwise.kernel.internal.codegen;

import org.jspecify.annotations.NullMarked;
