/** Follows equilibria as parameters change, and classifies their bifurcations. */
@NullMarked
package lagwise.analysis.stability.internal.scans;

import org.jspecify.annotations.NullMarked;
