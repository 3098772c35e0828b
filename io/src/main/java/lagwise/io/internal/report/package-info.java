/** Self-contained HTML reports. */
@NullMarked
package lagwise.io.internal.report;

import org.jspecify.annotations.NullMarked;
