package lagwise.analysis.internal.ensemble;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.GroupedSummary;
import lagwise.analysis.internal.members.Grouping;
import org.jspecify.annotations.Nullable;

/** Words what makes a comparison of groups doubtful. */
final class GroupWarnings {
  private static final int MAX_OF_A_KIND = 5;

  private GroupWarnings() {}

  static List<String> of(
      EnsembleReport report,
      Grouping grouping,
      List<GroupedSummary.Group> groups,
      @Nullable Differences differences) {
    List<String> warnings = new ArrayList<>(report.warnings());
    if (differences != null) {
      warnings.addAll(differences.twinWarnings());
    }
    List<Function<GroupedSummary.Group, List<String>>> kinds =
        List.of(
            GroupWarnings::failures,
            group -> group.summary().warnings(),
            group ->
                differences == null
                    ? List.of()
                    : tooSmall(differences.lostInError(group.summary())));
    for (Function<GroupedSummary.Group, List<String>> kind : kinds) {
      int troubled = 0;
      for (GroupedSummary.Group group : groups) {
        List<String> found = kind.apply(group);
        if (!found.isEmpty() && ++troubled <= MAX_OF_A_KIND) {
          found.forEach(
              text -> warnings.add("with " + grouping.label(group.values()) + ", " + text));
        }
      }
      if (troubled > MAX_OF_A_KIND) {
        warnings.add("likewise in " + (troubled - MAX_OF_A_KIND) + " more of the groups");
      }
    }
    return warnings;
  }

  private static List<String> failures(GroupedSummary.Group group) {
    EnsembleReport report = group.summary().report();
    String outOf = " of " + report.members() + " members ";
    List<String> found = new ArrayList<>();
    if (report.failed() > 0) {
      found.add(report.failed() + outOf + "failed");
    }
    if (group.twinsFailed() > 0) {
      found.add(
          group.twinsFailed() + outOf + "have a twin that failed, and no difference from then on");
    }
    return found;
  }

  private static List<String> tooSmall(List<String> names) {
    if (names.isEmpty()) {
      return List.of();
    }
    String some = String.join(", ", names.subList(0, Math.min(MAX_OF_A_KIND, names.size())));
    return List.of(
        "the differences in "
            + some
            + (names.size() > MAX_OF_A_KIND ? " and more" : "")
            + " are so small that they may be the solver's error; see whether they stay with a smaller withRtol and withAtol");
  }
}
