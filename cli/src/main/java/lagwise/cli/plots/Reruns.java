package lagwise.cli.plots;

import lagwise.analysis.Ensemble;
import lagwise.analysis.GroupedSummary;

/** Solving a run's members again, for a plot or a check. */
public final class Reruns {
  private Reruns() {}

  /** Returns an ensemble that has been run, limited to the members that its precision took. */
  public static Ensemble sameMembers(Ensemble ensemble, GroupedSummary summary) {
    return ensemble.precision().isEmpty()
        ? ensemble
        : ensemble.members(
            summary.groups().stream()
                .mapToLong(group -> group.summary().report().members())
                .max()
                .orElseThrow());
  }
}
