/** The standard workloads, their contenders, the races between them, and saved timings. */
@NullMarked
package lagwise.bench.internal;

import org.jspecify.annotations.NullMarked;
