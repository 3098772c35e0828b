/** Checks a run's accuracy by solving a sample of its members again, more accurately. */
@NullMarked
package lagwise.analysis.internal.accuracy;

import org.jspecify.annotations.NullMarked;
