/** Runs members and accounts for how they ended. */
@NullMarked
package lagwise.analysis.internal.ensemble;

import org.jspecify.annotations.NullMarked;
