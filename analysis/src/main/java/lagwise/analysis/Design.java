package lagwise.analysis;

import lagwise.solver.BadInputException;

/** How draws are spread over the distributions. */
public enum Design {
  /** Independent pseudo-random draws. Adding members leaves the earlier ones as they were. */
  RANDOM,
  /** A Latin hypercube: each of N equally likely slices of each distribution gets one draw. */
  LHS,
  /** A scrambled Sobol sequence, the most even of the three. It is best at powers of two. */
  SOBOL;

  /**
   * Returns the design with this name, in any letter case.
   *
   * @throws BadInputException if there is none
   */
  public static Design named(String name) {
    for (Design design : values()) {
      if (design.name().equalsIgnoreCase(name)) {
        return design;
      }
    }
    throw new BadInputException("unknown design '" + name + "': use random, lhs or sobol");
  }
}
