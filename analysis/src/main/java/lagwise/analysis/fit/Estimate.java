package lagwise.analysis.fit;

/**
 * A fitted value and its profile-likelihood confidence interval, which never leaves the range that
 * was searched. With priors, they are the mode and the profile of the posterior density, and
 * approximate a credible interval.
 *
 * @param name a parameter's name, or {@code I_init} for the initial value of {@code I}
 */
public record Estimate(String name, double value, double low, double high) {}
