package lagwise.analysis.stability;

import java.util.Locale;

/**
 * A parameter value at which an equilibrium changes its stability, or ends by meeting another.
 *
 * @param omega the angular frequency of the crossing root, which is 0 unless it is a Hopf point
 * @param kind the broad class; {@link #bifurcation()} tells more kinds apart
 * @param direction whether what is born at a Hopf point or a pitchfork is stable
 * @param l1 the first Lyapunov coefficient, Re(c1) / omega for an eigenvector of length 1; NaN
 *     unless it is a Hopf point whose direction is decided
 */
public record Crossing(double value, double omega, Kind kind, Direction direction, double l1) {
  /** A crossing of which no direction is known. */
  public Crossing(double value, double omega, Kind kind) {
    this(value, omega, kind, kind == Kind.HOPF ? Direction.UNDECIDED : Direction.NONE, Double.NaN);
  }

  /** Returns what happens here. */
  public Bifurcation bifurcation() {
    return switch (kind) {
      case HOPF -> Bifurcation.HOPF;
      case FOLD -> Bifurcation.FOLD;
      case TRANSCRITICAL ->
          switch (direction) {
            case NONE -> Bifurcation.TRANSCRITICAL;
            case SUPERCRITICAL, SUBCRITICAL -> Bifurcation.PITCHFORK;
            case UNDECIDED -> Bifurcation.OTHER;
          };
    };
  }

  /** What happens at a crossing. More may be added, so give a switch a default. */
  public enum Bifurcation {
    /** A complex pair crosses the imaginary axis. */
    HOPF,
    /** The equilibrium meets another, and both vanish. */
    FOLD,
    /** The equilibrium passes through another, and they trade stability. */
    TRANSCRITICAL,
    /** Two equilibria branch off a third, on one side of the crossing. */
    PITCHFORK,
    /** None of these could be confirmed, and a note or a warning says why. */
    OTHER;

    /** Returns the name in lower case. */
    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** What is born at a Hopf point or a pitchfork. */
  public enum Direction {
    /** Small stable cycles or two stable equilibria, where the equilibrium is unstable. */
    SUPERCRITICAL,
    /** Small unstable cycles or two unstable equilibria, where the equilibrium is stable. */
    SUBCRITICAL,
    /** The third derivatives cannot tell, and a note or a warning says why. */
    UNDECIDED,
    /** It is a fold or a transcritical point. */
    NONE;

    /** Returns the name in lower case, or nothing for {@link #NONE}. */
    public String label() {
      return this == NONE ? "" : name().toLowerCase(Locale.ROOT);
    }
  }

  /** How the stability changes. */
  public enum Kind {
    /** A complex pair crosses the imaginary axis. */
    HOPF,
    /** The equilibrium meets another, and both vanish. */
    FOLD,
    /** Any other change, such as a pitchfork: see {@link Crossing#bifurcation()}. */
    TRANSCRITICAL;

    /** Returns the name in lower case. */
    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }
}
