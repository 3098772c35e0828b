/** Not API: what the kinds of analysis share. */
@NullMarked
package lagwise.analysis.internal;

import org.jspecify.annotations.NullMarked;
