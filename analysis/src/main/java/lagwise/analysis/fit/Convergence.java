package lagwise.analysis.fit;

/**
 * Convergence diagnostics of the Markov chains behind a {@link Posterior}, for one value. The
 * effective sample sizes are those of the whole chains, before they are thinned to the draws.
 *
 * @param name as in {@link Estimate}, or {@code k of 'EXPR'} for a negative binomial size
 * @param rHat the rank-normalised split R-hat, which is at most 1.01 if the chains agree
 * @param bulkSize the effective sample size for the centre of the distribution
 * @param tailSize the effective sample size for the 5% and 95% quantiles
 */
public record Convergence(String name, double rHat, double bulkSize, double tailSize) {}
