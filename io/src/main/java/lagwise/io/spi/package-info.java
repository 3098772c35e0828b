/** What other modules of Lagwise may use of this one. It is not API, and may change. */
@NullMarked
package lagwise.io.spi;

import org.jspecify.annotations.NullMarked;
