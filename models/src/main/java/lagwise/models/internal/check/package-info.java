/** Resolves the names in a model's statements and checks that they make a system. */
@NullMarked
package lagwise.models.internal.check;

import org.jspecify.annotations.NullMarked;
