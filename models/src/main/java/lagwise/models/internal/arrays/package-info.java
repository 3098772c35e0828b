/** Index sets, array shapes and the elements that a statement selects; matrices and schedules. */
@NullMarked
package lagwise.models.internal.arrays;

import org.jspecify.annotations.NullMarked;
