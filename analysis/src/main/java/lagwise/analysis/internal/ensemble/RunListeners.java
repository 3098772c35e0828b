package lagwise.analysis.internal.ensemble;

import lagwise.analysis.Progress;

/** The listeners for a run's progress and for its spot check. */
public record RunListeners(Progress progress, RunObserver.Factory spotCheck) {
  public static final RunListeners NONE =
      new RunListeners((done, total) -> {}, (runner, members) -> RunObserver.NONE);

  public RunListeners with(Progress other) {
    return new RunListeners(other, spotCheck);
  }
}
