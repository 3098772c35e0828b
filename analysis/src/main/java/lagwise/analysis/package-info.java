/**
 * Ensembles: many solves of one model, and their statistics. Start at {@link
 * lagwise.analysis.Ensemble}.
 */
@NullMarked
package lagwise.analysis;

import org.jspecify.annotations.NullMarked;
