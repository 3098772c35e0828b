/** Turns a member's number into its inputs. */
@NullMarked
package lagwise.analysis.internal.sampling;

import org.jspecify.annotations.NullMarked;
