package lagwise.analysis.stability;

import java.util.List;
import java.util.Locale;
import lagwise.diagnostics.Diagnostic;

/**
 * Branches of periodic orbits along a parameter.
 *
 * @param points branch by branch, in the order in which each runs, so values turn back at a fold
 * @param equilibria each equilibrium that was followed in search of Hopf points
 * @param notes where each branch starts, and where and why it ends
 */
public record Cycles(
    List<Point> points, List<Crossings> equilibria, List<String> notes, List<String> warnings) {
  /**
   * The orbit at one value of the parameter.
   *
   * @param branch the index of its connected branch, from 0
   */
  public record Point(int branch, double value, Cycle cycle, Kind kind) {}

  /** The type of bifurcation at a point. */
  public enum Kind {
    /** No bifurcation. */
    REGULAR,
    /** The orbit shrinks to an equilibrium. */
    HOPF,
    /** A multiplier crosses -1, and an orbit of twice the period branches off. */
    DOUBLING,
    /** A multiplier crosses 1, and the branch turns back. */
    FOLD,
    /** A complex pair of multipliers crosses the unit circle: a Neimark-Sacker bifurcation. */
    TORUS;

    /** Returns the name in lower case, or nothing for {@link #REGULAR}. */
    public String label() {
      return this == REGULAR ? "" : name().toLowerCase(Locale.ROOT);
    }
  }

  /** Returns the points of one kind. */
  public List<Point> points(Kind kind) {
    return points.stream().filter(point -> point.kind() == kind).toList();
  }

  /** Returns the warnings with their codes and values. */
  public List<Diagnostic> diagnostics() {
    return Diagnostic.behind(warnings);
  }
}
