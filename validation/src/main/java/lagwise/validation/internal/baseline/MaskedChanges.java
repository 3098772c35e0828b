package lagwise.validation.internal.baseline;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Setting;
import lagwise.validation.Drift;

/** Collects the changes that pass a check only because their column is much larger elsewhere. */
final class MaskedChanges {
  /** A change is worth a warning if it exceeds this fraction of its own value. */
  static final double MIN_RELATIVE_CHANGE = 0.01;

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

  List<Diagnostic> diagnostics() {
    List<Diagnostic> warnings = new ArrayList<>();
    worstOfColumn.values().stream().limit(MAX_COLUMNS).forEach(one -> warnings.add(describe(one)));
    if (worstOfColumn.size() > MAX_COLUMNS) {
      warnings.add(
          Code.HIDDEN_DRIFT.of(
              "likewise in {count} more of the columns", worstOfColumn.size() - MAX_COLUMNS));
    }
    return warnings;
  }

  private static Diagnostic describe(Change change) {
    Drift drift = change.drift;
    return Code.HIDDEN_DRIFT.of(
        "in member {member}, {variable}({time}) went from {recorded:4} to {current:4}, which passes"
            + " only because the size of {} reaches {peak:4}; {} makes that a drift",
        drift.member(),
        drift.variable(),
        drift.time(),
        drift.recorded(),
        drift.current(),
        drift.variable(),
        change.peak,
        Setting.POINTWISE);
  }
}
