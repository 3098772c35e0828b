/** Questions about a model, each an immutable request with an immutable answer. */
@NullMarked
package lagwise.analysis;

import org.jspecify.annotations.NullMarked;
