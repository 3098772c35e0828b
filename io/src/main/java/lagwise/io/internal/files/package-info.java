/** Not API: resolving an output's path, and replacing its file atomically. */
@NullMarked
package lagwise.io.internal.files;

import org.jspecify.annotations.NullMarked;
