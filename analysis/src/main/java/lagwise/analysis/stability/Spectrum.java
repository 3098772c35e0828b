package lagwise.analysis.stability;

import java.util.List;
import lagwise.diagnostics.Diagnostic;

/**
 * The rightmost characteristic roots of an equilibrium.
 *
 * @param roots distinct, rightmost first; fewer than were asked for if there are no more
 * @param verified whether an independent count confirmed that no root right of the last is missing
 */
public record Spectrum(
    Equilibrium equilibrium, List<Root> roots, boolean verified, List<String> warnings) {
  /** Returns the warnings with their codes and values. */
  public List<Diagnostic> diagnostics() {
    return Diagnostic.behind(warnings);
  }
}
