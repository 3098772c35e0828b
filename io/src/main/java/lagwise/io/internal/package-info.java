/** Not API: the printing of numbers. */
@NullMarked
package lagwise.io.internal;

import org.jspecify.annotations.NullMarked;
