/** JMH harnesses, for one solve and for whole ensembles. */
@NullMarked
package lagwise.jmh;

import org.jspecify.annotations.NullMarked;
