/** What other modules of Lagwise may use of a model. It is not API, and may change. */
@NullMarked
package lagwise.models.spi;

import org.jspecify.annotations.NullMarked;
