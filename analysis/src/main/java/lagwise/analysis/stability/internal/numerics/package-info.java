/** Chebyshev interpolation, and linear algebra that does not depend on scaling. */
@NullMarked
package lagwise.analysis.stability.internal.numerics;

import org.jspecify.annotations.NullMarked;
