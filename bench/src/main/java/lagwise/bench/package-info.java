/** Times the solver on any model, against the error that it makes. */
@NullMarked
package lagwise.bench;

import org.jspecify.annotations.NullMarked;
