package lagwise.analysis.stability;

import java.util.List;
import lagwise.diagnostics.Diagnostic;

/**
 * Where an equilibrium's stability changes along one parameter, at each value of a second.
 *
 * @param slices in the order of those values, without any at which the equilibrium was not found
 */
public record StabilityBoundary(List<Slice> slices, List<String> warnings) {
  /** The scan at one value of the second parameter. */
  public record Slice(double value, Crossings crossings) {}

  /** Returns the warnings with their codes and values. */
  public List<Diagnostic> diagnostics() {
    return Diagnostic.behind(warnings);
  }
}
