package lagwise.analysis.stability;

import java.util.Locale;

/**
 * A bifurcation of an equilibrium: a parameter value at which it changes its stability, or ends by
 * meeting another.
 *
 * @param omega the angular frequency of the crossing root, which is 0 for a real one. For a
 *     periodic model it is the multiplier's argument over the period
 * @param kind the broad class; {@link #bifurcation()} tells more kinds apart
 * @param direction whether the solutions that branch off at a Hopf point or a pitchfork are stable
 * @param l1 the first Lyapunov coefficient, Re(c1) / omega for an eigenvector of length 1; NaN
 *     unless it is a Hopf point whose direction is decided
 */
public record Crossing(double value, double omega, Kind kind, Direction direction, double l1) {
  /** Creates a crossing whose direction is not known. */
  public Crossing(double value, double omega, Kind kind) {
    this(value, omega, kind, kind == Kind.HOPF ? Direction.UNDECIDED : Direction.NONE, Double.NaN);
  }

  /** Returns the type of the bifurcation, as the command line's column {@code kind} gives it. */
  public Bifurcation bifurcation() {
    return switch (kind) {
      case HOPF -> direction == Direction.NONE ? Bifurcation.TORUS : Bifurcation.HOPF;
      case FOLD -> Bifurcation.FOLD;
      case TRANSCRITICAL ->
          switch (direction) {
            case NONE -> omega > 0 ? Bifurcation.DOUBLING : Bifurcation.TRANSCRITICAL;
            case SUPERCRITICAL, SUBCRITICAL -> Bifurcation.PITCHFORK;
            case UNDECIDED -> Bifurcation.OTHER;
          };
    };
  }

  /** The type of a bifurcation. More may be added, so give a switch a default. */
  public enum Bifurcation {
    /** A complex pair crosses the imaginary axis. */
    HOPF,
    /**
     * The equilibrium meets another, and both vanish. In a periodic model, a multiplier crosses 1.
     */
    FOLD,
    /** The equilibrium passes through another, and they trade stability. */
    TRANSCRITICAL,
    /** Two equilibria branch off a third, on one side of the crossing. */
    PITCHFORK,
    /** None of these could be confirmed, and a note or a warning says why. */
    OTHER,
    /** In a periodic model, a multiplier crosses -1. */
    DOUBLING,
    /** In a periodic model, a complex pair of multipliers crosses the unit circle. */
    TORUS;

    /** Returns the name in lower case. */
    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** The criticality of a Hopf point or a pitchfork. */
  public enum Direction {
    /** Small stable cycles or two stable equilibria, where the equilibrium is unstable. */
    SUPERCRITICAL,
    /** Small unstable cycles or two unstable equilibria, where the equilibrium is stable. */
    SUBCRITICAL,
    /** The third derivatives cannot tell, and a note or a warning says why. */
    UNDECIDED,
    /** It is a fold or a transcritical point, or the model is periodic. */
    NONE;

    /** Returns the name in lower case, or nothing for {@link #NONE}. */
    public String label() {
      return this == NONE ? "" : name().toLowerCase(Locale.ROOT);
    }
  }

  /** The broad class of a bifurcation. Prefer {@link Bifurcation}, whose names are exact. */
  public enum Kind {
    /** A complex pair crosses the imaginary axis. */
    HOPF,
    /** The equilibrium meets another, and both vanish. */
    FOLD,
    /**
     * Neither a Hopf point nor a fold. This is wider than a transcritical bifurcation: it includes
     * {@link Bifurcation#PITCHFORK}, {@link Bifurcation#DOUBLING} and {@link Bifurcation#OTHER}.
     */
    TRANSCRITICAL;

    /** Returns the name in lower case. */
    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }
}
