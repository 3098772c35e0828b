/** Times the solver, on standard workloads beside yardsticks or on any model. */
@NullMarked
package lagwise.bench;

import org.jspecify.annotations.NullMarked;
