/** The expression tree that models, analyses and the stepper's own arithmetic are written in. */
@NullMarked
package lagwise.kernel.spi.expr;

import org.jspecify.annotations.NullMarked;
