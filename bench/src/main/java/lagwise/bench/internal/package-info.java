/** Workloads, contenders, and the races between them. */
@NullMarked
package lagwise.bench.internal;

import org.jspecify.annotations.NullMarked;
