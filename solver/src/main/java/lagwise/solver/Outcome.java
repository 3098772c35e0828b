package lagwise.solver;

/**
 * How one member's solve ended.
 *
 * @param time when it ended
 * @param steps how many steps were accepted
 * @param rejectedSteps how many more it tried, for too large an error or to iterate a short delay
 */
public record Outcome(Status status, double time, long steps, long rejectedSteps) {}
