/** What the checks and the baselines share. Not part of the API. */
@NullMarked
package lagwise.validation.internal;

import org.jspecify.annotations.NullMarked;
