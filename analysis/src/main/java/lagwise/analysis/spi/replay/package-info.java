/** Not API: lets Lagwise's own modules solve recorded members again. */
@NullMarked
package lagwise.analysis.spi.replay;

import org.jspecify.annotations.NullMarked;
