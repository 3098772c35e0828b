package lagwise.analysis;

/**
 * A listener for a run's progress. It is called often, by one thread at a time, and must be quick.
 */
@FunctionalInterface
public interface Progress {
  /** Reports that {@code done} of {@code total} members are finished. */
  void update(long done, long total);

  /**
   * Reports the precision so far of a run with {@link Ensemble#precision(double)}. In such a run,
   * the {@code total} of {@link #update} is that at the end of the current round.
   */
  default void roundEnded(EnsembleReport.Round round) {}
}
