/** How messages show numbers and users' text, and suggest names. */
@NullMarked
package lagwise.diagnostics.text;

import org.jspecify.annotations.NullMarked;
