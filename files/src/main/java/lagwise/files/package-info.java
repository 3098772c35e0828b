/**
 * Loads files: a model with {@link lagwise.files.ModelFiles}, a fit's observations with {@link
 * lagwise.files.DataFile}, and an ensemble's members with {@link lagwise.files.ParameterFile}.
 */
@NullMarked
package lagwise.files;

import org.jspecify.annotations.NullMarked;
