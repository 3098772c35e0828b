/** Global and local optimisation, and profile-likelihood intervals. */
@NullMarked
package lagwise.analysis.fit.internal.search;

import org.jspecify.annotations.NullMarked;
