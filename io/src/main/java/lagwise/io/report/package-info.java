/** Self-contained HTML reports. */
@NullMarked
package lagwise.io.report;

import org.jspecify.annotations.NullMarked;
