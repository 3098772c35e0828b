/** Solves members, reports their failures and reduces their results. */
@NullMarked
package lagwise.analysis.internal.ensemble;

import org.jspecify.annotations.NullMarked;
