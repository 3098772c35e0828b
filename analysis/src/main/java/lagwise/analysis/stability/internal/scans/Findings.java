package lagwise.analysis.stability.internal.scans;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;

/** Collects a scan's notes and warnings, in order. A repeated warning is kept once. */
public final class Findings {
  private final List<Diagnostic> notes = new ArrayList<>();
  private final Map<String, Diagnostic> warnings = new LinkedHashMap<>();

  public void note(String template, Object... arguments) {
    notes.add(Code.NOTE.of(template, arguments));
  }

  public void warn(Code code, String template, Object... arguments) {
    warn(List.of(code.of(template, arguments)));
  }

  public void warn(List<Diagnostic> more) {
    more.forEach(warning -> warnings.putIfAbsent(warning.text(), warning));
  }

  void addAll(Findings other) {
    notes.addAll(other.notes);
    warn(other.warnings());
  }

  public List<String> notes() {
    return Diagnostic.texts(notes);
  }

  public List<Diagnostic> warnings() {
    return List.copyOf(warnings.values());
  }
}
