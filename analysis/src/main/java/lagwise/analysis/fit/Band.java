package lagwise.analysis.fit;

/**
 * A {@link Posterior}'s equal-tailed intervals for one series at one time, with the probability
 * that {@link Fit#level} sets. A limit that is not known is NaN.
 *
 * @param low with {@code high}, the credible interval of the curve
 * @param newLow with {@code newHigh}, the prediction interval of a new observation, which contains
 *     the credible interval
 * @param failed how many draws have no value at this time. They count as lying beyond both limits,
 *     so a few widen the intervals, and many make them NaN.
 */
public record Band(
    double time, double low, double high, double newLow, double newHigh, int failed) {}
