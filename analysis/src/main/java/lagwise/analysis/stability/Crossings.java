package lagwise.analysis.stability;

import java.util.List;
import lagwise.diagnostics.Diagnostic;

/**
 * The bifurcations of an equilibrium along a parameter.
 *
 * @param list ascending; empty if its stability never changes
 * @param path the equilibrium at each value that was visited, ascending
 * @param notes where it is stable and where not, and where and why its branch ends. {@link
 *     Diagnostic#behind} gives their values
 */
public record Crossings(
    List<Crossing> list, List<Point> path, List<String> notes, List<String> warnings) {
  /**
   * The equilibrium at one value of the parameter.
   *
   * @param branch the index of its connected branch, from 0
   */
  public record Point(int branch, double value, Equilibrium equilibrium) {}

  /** Returns the warnings with their codes and values. */
  public List<Diagnostic> diagnostics() {
    return Diagnostic.behind(warnings);
  }
}
