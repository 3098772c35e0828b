/** Discrete and distributed delays, and their Laplace transforms. */
@NullMarked
package lagwise.analysis.stability.internal.lags;

import org.jspecify.annotations.NullMarked;
