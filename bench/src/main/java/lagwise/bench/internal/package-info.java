/** The standard workloads, the programs that are compared on them, and how they are timed. */
@NullMarked
package lagwise.bench.internal;

import org.jspecify.annotations.NullMarked;
