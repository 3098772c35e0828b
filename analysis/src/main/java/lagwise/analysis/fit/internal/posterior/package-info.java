/** Samples a fit's posterior by MCMC. Start at {@code PosteriorSampler}. */
@NullMarked
package lagwise.analysis.fit.internal.posterior;

import org.jspecify.annotations.NullMarked;
