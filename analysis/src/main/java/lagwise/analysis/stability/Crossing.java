package lagwise.analysis.stability;

import java.util.Locale;

/**
 * A parameter value at which an equilibrium changes its stability, or ends by meeting another.
 *
 * @param omega the angular frequency of the crossing root, which is 0 unless it is a Hopf point
 */
public record Crossing(double value, double omega, Kind kind) {
  /** How the stability changes. */
  public enum Kind {
    /** A complex pair crosses the imaginary axis. */
    HOPF,
    /** The equilibrium meets another, and both vanish. */
    FOLD,
    /** A real root crosses zero in any other way. */
    TRANSCRITICAL;

    /** Returns the name in lower case. */
    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }
}
