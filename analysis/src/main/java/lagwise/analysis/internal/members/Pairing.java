package lagwise.analysis.internal.members;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.models.Model;
import lagwise.solver.BadInputException;

/**
 * Assigns each group its <em>reference</em>: the group that has the requested values of some names,
 * and the same values of the others. A member's twin is the member of the reference with the same
 * number in its group.
 */
public final class Pairing {
  private static final int MAX_LISTED = 10;

  private final int[] references;

  /** Each family is a reference, followed by the groups that are compared with it. */
  final List<int[]> families;

  /**
   * Pairs the groups.
   *
   * @param against the references' values of some of the grouped names, as the user wrote them
   */
  public Pairing(Grouping grouping, Map<String, String> against) {
    List<List<Object>> all = IntStream.range(0, grouping.count).mapToObj(grouping::values).toList();
    Map<List<Object>, Integer> numbers = new HashMap<>();
    all.forEach(values -> numbers.put(values, numbers.size()));
    Map<Integer, Object> wanted = new HashMap<>();
    against.forEach(
        (name, given) -> {
          int column = grouping.names.indexOf(name);
          List<Object> known = all.stream().map(values -> values.get(column)).distinct().toList();
          wanted.put(column, find(name, given, known));
        });
    references = new int[all.size()];
    for (int group = 0; group < references.length; group++) {
      List<Object> values = new ArrayList<>(all.get(group));
      wanted.forEach(values::set);
      references[group] = numbers.getOrDefault(values, -1);
      requireTwins(grouping, group, values);
    }
    families = gatherFamilies();
    require(
        !families.isEmpty(),
        "there is no other group to compare with the one of {}",
        Setting.AGAINST);
  }

  public boolean isReference(int group) {
    return references[group] == group;
  }

  private List<int[]> gatherFamilies() {
    Map<Integer, IntStream.Builder> members = new LinkedHashMap<>();
    for (int group = 0; group < references.length; group++) {
      if (!isReference(group)) {
        members
            .computeIfAbsent(references[group], first -> IntStream.builder().add(first))
            .add(group);
      }
    }
    return members.values().stream().map(family -> family.build().toArray()).toList();
  }

  private void requireTwins(Grouping grouping, int group, List<Object> ofReference) {
    int reference = references[group];
    if (reference >= 0 && grouping.size(group) == grouping.size(reference)) {
      return;
    }
    String own = "the group " + grouping.label(grouping.values(group));
    String other = grouping.label(ofReference);
    require(reference >= 0, own + " has no twins, as there is no group " + other);
    RowGroups rows = grouping.rowGroups;
    throw new BadInputException(
        Message.of(
            "the nth rows of two groups are twins, so their sizes must be equal, but {} has {} and the group {} has {}",
            own,
            rows.rows(grouping.rowGroup(group)),
            other,
            rows.rows(grouping.rowGroup(reference))));
  }

  private static Object find(String name, String given, List<Object> known) {
    if (known.contains(given)) {
      return given;
    }
    double number = numberOrNaN(given);
    // A carried column may spell 1 as 1.0.
    List<Object> equal =
        known.stream()
            .filter(value -> !Double.isNaN(number) && numberOrNaN(value) == number)
            .toList();
    String listed =
        known.stream().limit(MAX_LISTED).map(Pairing::format).collect(Collectors.joining(", "));
    String all = listed + (known.size() > MAX_LISTED ? " and more" : "");
    String unknown = "{}: no group has {} = {}; the values are {}";
    require(equal.size() == 1, unknown, Setting.AGAINST, name, given, all);
    return equal.get(0);
  }

  private static String format(Object value) {
    return value instanceof Double ? value.toString().replaceFirst("\\.0$", "") : "'" + value + "'";
  }

  private static double numberOrNaN(Object value) {
    try {
      return value instanceof Double level ? level : Model.constant(value.toString());
    } catch (BadInputException notANumber) {
      return Double.NaN;
    }
  }
}
