/** Compiles kernels to JVM bytecode at run time, in scalar and Vector API forms. */
@NullMarked
package lagwise.models.internal.codegen;

import org.jspecify.annotations.NullMarked;
