package lagwise.validation;

/**
 * A column of one member that no longer matches its baseline.
 *
 * @param variable a state, output or measure, or {@code status} if the member ends differently
 * @param since the first output time at which it differs; NaN for a measure, like {@code time}
 * @param time the time of the largest difference, at which the values are given
 * @param note what changed, where two numbers cannot say it
 */
public record Drift(
    long member,
    String variable,
    double since,
    double time,
    double recorded,
    double current,
    double allowed,
    String note) {}
