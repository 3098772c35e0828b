/** Tables and text files in and out. Knows nothing of equations. */
@NullMarked
package lagwise.io;

import org.jspecify.annotations.NullMarked;
