/** What to compute in each lane of a tile, as data. */
@NullMarked
package lagwise.kernel.spi.program;

import org.jspecify.annotations.NullMarked;
