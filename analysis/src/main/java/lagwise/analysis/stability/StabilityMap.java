package lagwise.analysis.stability;

import java.util.List;
import java.util.Optional;
import lagwise.diagnostics.Diagnostic;

/**
 * An equilibrium's stability over a grid of two parameters.
 *
 * @param cells one for each point, with the second parameter varying fastest
 */
public record StabilityMap(List<Cell> cells, List<String> warnings) {
  /**
   * One point of the grid.
   *
   * @param equilibrium empty where the chosen equilibrium was not found
   */
  public record Cell(double first, double second, Optional<Equilibrium> equilibrium) {}

  /** Returns the warnings with their codes and values. */
  public List<Diagnostic> diagnostics() {
    return Diagnostic.behind(warnings);
  }
}
