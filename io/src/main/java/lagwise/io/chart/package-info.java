/** Charts and figures, as PNG and SVG. */
@NullMarked
package lagwise.io.chart;

import org.jspecify.annotations.NullMarked;
