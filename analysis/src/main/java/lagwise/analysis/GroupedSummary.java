package lagwise.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import lagwise.diagnostics.Diagnostic;
import lagwise.solver.BadInputException;

/**
 * The statistics of each of an ensemble's groups, or of its differences from a reference group.
 *
 * @param names the inputs or columns by which members are grouped
 * @param groups in the order of their first members, without references or groups that had none
 * @param report how the whole run went, twins included
 * @param warnings the report's, and those about single groups
 */
public record GroupedSummary(
    List<String> names, List<Group> groups, EnsembleReport report, List<String> warnings) {

  /**
   * One scenario.
   *
   * @param index what {@link Member#group()} gives for its members
   * @param values for each name a {@code Double}, or a {@code String} if it is a carried column
   * @param twinsFailed how many of its members did not fail, but have a twin that did
   */
  public record Group(int index, List<Object> values, Summary summary, long twinsFailed) {}

  /** Returns the warnings with their codes and values. */
  public List<Diagnostic> diagnostics() {
    return Diagnostic.behind(warnings);
  }

  /**
   * Returns the summary of the group that has these numbers or texts, one for each name.
   *
   * @throws BadInputException if no such group has results
   */
  public Summary group(Object... values) {
    List<Object> wanted = new ArrayList<>(Arrays.asList(values));
    wanted.replaceAll(
        value -> value instanceof Number n ? (Object) (n.doubleValue() + 0.0) : value);
    for (Group group : groups) {
      if (group.values.equals(wanted)) {
        return group.summary;
      }
    }
    throw new BadInputException("there is no summary for " + names + " = " + wanted);
  }
}
