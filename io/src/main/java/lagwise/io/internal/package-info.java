/** Not API: what charts and reports share. */
@NullMarked
package lagwise.io.internal;

import org.jspecify.annotations.NullMarked;
