/** Periodic orbits: collocation, Floquet multipliers and pseudo-arclength continuation. */
@NullMarked
package lagwise.analysis.stability.internal.cycles;

import org.jspecify.annotations.NullMarked;
