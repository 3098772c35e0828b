/** Piecewise polynomial collocation of linear periodic equations, and their monodromy operator. */
@NullMarked
package lagwise.analysis.stability.internal.collocation;

import org.jspecify.annotations.NullMarked;
