/** JMH harnesses, from one lookup to whole ensembles. */
@NullMarked
package lagwise.jmh;

import org.jspecify.annotations.NullMarked;
