/**
 * Translates SBML Levels 2 and 3 into the model language. {@link
 * lagwise.models.internal.sbml.SbmlTranslator} lists the passes.
 */
@NullMarked
package lagwise.models.internal.sbml;

import org.jspecify.annotations.NullMarked;
