package lagwise.cli.plots;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import lagwise.analysis.GroupedSummary;
import lagwise.diagnostics.text.MessageFormats;

/** The groups that a plot draws as one: those that differ only in what its axes show. */
record Layer(String label, Set<Integer> groups) {
  /** Returns one layer with no label if there are no groups. */
  static List<Layer> of(GroupedSummary summary, List<String> onAxes) {
    List<String> names = summary.names().stream().filter(name -> !onAxes.contains(name)).toList();
    Map<List<Object>, Layer> layers = new LinkedHashMap<>();
    for (GroupedSummary.Group group : summary.groups()) {
      List<Object> values =
          names.stream().map(summary.names()::indexOf).map(group.values()::get).toList();
      layers
          .computeIfAbsent(
              values, key -> new Layer(MessageFormats.named(names, key), new HashSet<>()))
          .groups()
          .add(group.index());
    }
    return List.copyOf(layers.values());
  }
}
