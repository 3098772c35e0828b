/** Translates XPPAUT's {@code .ode} files into the model language. */
@NullMarked
package lagwise.models.internal.xpp;

import org.jspecify.annotations.NullMarked;
