/**
 * Times the solver: {@link lagwise.bench.WorkPrecision} on any model, and {@link
 * lagwise.bench.Benchmarks} on the standard workloads.
 */
@NullMarked
package lagwise.bench;

import org.jspecify.annotations.NullMarked;
