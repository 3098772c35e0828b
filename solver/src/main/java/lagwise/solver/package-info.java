/** How to solve (method, tolerances, times) and how a solve ended. */
@NullMarked
package lagwise.solver;

import org.jspecify.annotations.NullMarked;
