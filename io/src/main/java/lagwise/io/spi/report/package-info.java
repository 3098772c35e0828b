/** Self-contained HTML reports. */
@NullMarked
package lagwise.io.spi.report;

import org.jspecify.annotations.NullMarked;
