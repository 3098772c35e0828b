package lagwise.analysis.stability;

import java.util.List;
import lagwise.diagnostics.Diagnostic;

/**
 * The equilibria that a search found.
 *
 * @param list the disease-free one first, if there is one, and then ascending by their states
 */
public record Equilibria(List<Equilibrium> list, List<String> warnings) {
  /** Returns the warnings with their codes and values. */
  public List<Diagnostic> diagnostics() {
    return Diagnostic.behind(warnings);
  }
}
