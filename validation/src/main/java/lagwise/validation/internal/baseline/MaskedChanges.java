package lagwise.validation.internal.baseline;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.validation.Drift;

/** Words the changes that pass a check only because their column is much larger elsewhere. */
final class MaskedChanges {
  /** A change is worth a warning if it exceeds this share of its own value. */
  static final double SHARE = 0.01;

  private static final int MAX_COLUMNS = 5;

  private record Change(Drift drift, double peak) {
    double ratio() {
      return Math.abs(drift.current() - drift.recorded()) / drift.allowed();
    }
  }

  private final Map<String, Change> worstOfColumn = new LinkedHashMap<>();

  void add(Drift drift, double peak) {
    worstOfColumn.merge(
        drift.variable(), new Change(drift, peak), (a, b) -> b.ratio() > a.ratio() ? b : a);
  }

  List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    worstOfColumn.values().stream()
        .limit(MAX_COLUMNS)
        .map(MaskedChanges::describe)
        .forEach(warnings::add);
    if (worstOfColumn.size() > MAX_COLUMNS) {
      warnings.add("likewise in " + (worstOfColumn.size() - MAX_COLUMNS) + " more of the columns");
    }
    return warnings;
  }

  private static String describe(Change change) {
    Drift drift = change.drift;
    return "in member %s, %s(%s) went from %s to %s, which passes only because the size of %s reaches %s; Baseline.pointwise() makes that a drift"
        .formatted(
            drift.member(),
            drift.variable(),
            MessageFormats.number(drift.time()),
            MessageFormats.rounded(drift.recorded(), 4),
            MessageFormats.rounded(drift.current(), 4),
            drift.variable(),
            MessageFormats.rounded(change.peak, 4));
  }
}
