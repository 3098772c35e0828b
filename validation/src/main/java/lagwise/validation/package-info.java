/** Compares results with references: known answers, and the baselines of a model. */
@NullMarked
package lagwise.validation;

import org.jspecify.annotations.NullMarked;
