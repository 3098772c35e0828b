/** Not API: lines of text as a header, rows and columns, and cells as numbers or dates. */
@NullMarked
package lagwise.io.internal.table;

import org.jspecify.annotations.NullMarked;
