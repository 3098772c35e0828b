/** What Lagwise's other modules see of a model. */
@NullMarked
package lagwise.models.internal;

import org.jspecify.annotations.NullMarked;
