/** Not API: numbers, names and markup as text, and the flags of table formats. */
@NullMarked
package lagwise.io.internal;

import org.jspecify.annotations.NullMarked;
