package lagwise.solver;

import java.util.Locale;

/** An integration method. Each has a dense output, from which delayed values are read. */
public enum Method {
  /** Bogacki-Shampine 3(2) with cubic Hermite history, as in MATLAB's dde23. */
  BS3(3),
  /** The classical method with cubic Hermite history. It needs a fixed step. */
  RK4(4),
  /** Dormand-Prince 5(4) with its quartic interpolant. */
  DP5(5),
  /** Dormand-Prince 8(5,3) with its interpolant of degree 7, for tight tolerances. */
  DOP853(8),
  /** Rodas5P, an L-stable Rosenbrock method with the exact Jacobian, for stiff equations. */
  STIFF(5),
  /** Heun's method with a piecewise linear history. It needs a fixed step; only it takes noise. */
  HEUN(2);

  private final int order;

  Method(int order) {
    this.order = order;
  }

  /** Returns the order of convergence. */
  public int order() {
    return order;
  }

  /** Returns whether the method can choose its own steps. */
  public boolean isAdaptive() {
    return this != RK4 && this != HEUN;
  }

  /** Returns the name that flags and files use, such as {@code dp5}. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /**
   * Returns the method with this label, in any letter case.
   *
   * @throws BadInputException if there is none
   */
  public static Method named(String label) {
    for (Method method : values()) {
      if (method.name().equalsIgnoreCase(label)) {
        return method;
      }
    }
    throw new BadInputException(
        "unknown method '" + label + "': use bs3, rk4, dp5, dop853, stiff or heun");
  }
}
