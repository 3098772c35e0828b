/** Moments and quantiles of streams, in bounded memory. */
@NullMarked
package lagwise.analysis.internal.statistics;

import org.jspecify.annotations.NullMarked;
