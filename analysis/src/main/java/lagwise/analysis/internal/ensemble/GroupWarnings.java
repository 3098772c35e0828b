package lagwise.analysis.internal.ensemble;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.GroupedSummary;
import lagwise.analysis.internal.members.Population;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Setting;
import org.jspecify.annotations.Nullable;

/** Collects the warnings about single groups, up to a few of each kind. */
final class GroupWarnings {
  private static final int MAX_OF_A_KIND = 5;

  private GroupWarnings() {}

  static List<Diagnostic> of(
      EnsembleReport report,
      Population population,
      List<GroupedSummary.Group> groups,
      @Nullable PairedDifferences differences) {
    List<Diagnostic> all = new ArrayList<>(report.diagnostics());
    List<Function<GroupedSummary.Group, List<Diagnostic>>> kinds =
        new ArrayList<>(List.of(GroupWarnings::failures, group -> group.summary().diagnostics()));
    if (differences != null) {
      all.addAll(population.twinWarnings());
      kinds.add(group -> withinError(differences.withinSolverError(group.summary())));
    }
    for (Function<GroupedSummary.Group, List<Diagnostic>> kind : kinds) {
      int affected = 0;
      for (GroupedSummary.Group group : groups) {
        List<Diagnostic> found = kind.apply(group);
        if (!found.isEmpty() && ++affected <= MAX_OF_A_KIND) {
          String label = population.grouping().label(group.values());
          found.forEach(one -> all.add(one.code().of("with {group}, {}", label, one.message())));
        }
      }
      if (affected > MAX_OF_A_KIND) {
        all.add(
            Code.MORE_WARNINGS.of(
                "likewise in {count} more of the groups", affected - MAX_OF_A_KIND));
      }
    }
    return all;
  }

  private static List<Diagnostic> failures(GroupedSummary.Group group) {
    EnsembleReport report = group.summary().report();
    List<Diagnostic> found = new ArrayList<>();
    if (report.failed() > 0) {
      found.add(
          Code.MEMBERS_FAILED.of(
              "{count} of {members} members failed", report.failed(), report.members()));
    }
    if (group.twinsFailed() > 0) {
      found.add(
          Code.TWINS_FAILED.of(
              "{count} of {members} members have a twin that failed, and no difference from then on",
              group.twinsFailed(),
              report.members()));
    }
    return found;
  }

  private static List<Diagnostic> withinError(List<String> names) {
    if (names.isEmpty()) {
      return List.of();
    }
    return List.of(
        Code.DIFFERENCES_WITHIN_ERROR.of(
            "the differences in {variables}{} are so small that they may be the solver's error;"
                + " see whether they stay with a smaller {} and {}",
            String.join(", ", names.subList(0, Math.min(MAX_OF_A_KIND, names.size()))),
            names.size() > MAX_OF_A_KIND ? " and more" : "",
            Setting.RTOL,
            Setting.ATOL));
  }
}
