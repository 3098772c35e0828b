package lagwise.analysis.fit;

import java.util.Locale;
import lagwise.solver.BadInputException;

/** The distribution of the observations around the model, and so the likelihood of a fit. */
public enum Loss {
  /** Least squares: normal errors with a constant variance. */
  SQUARES,
  /** Least squares of the logarithms: log-normal errors. The values must be positive. */
  LOG,
  /** Counts whose variance is their mean. */
  POISSON,
  /** Counts with the variance {@code mean + mean^2/k}. Each series' {@code k} is estimated too. */
  NEGATIVE_BINOMIAL,

  /**
   * Normal errors with the variance {@code a^2 + (b*mean)^2}. Each series' a and b are estimated.
   */
  COMBINED;

  /**
   * Returns the loss with this {@link #label()}, in any letter case, or called {@code negbin}.
   *
   * @throws BadInputException if there is none
   */
  public static Loss named(String name) {
    for (Loss loss : values()) {
      if (loss.label().equalsIgnoreCase(name)) {
        return loss;
      }
    }
    if (name.equalsIgnoreCase("negbin")) {
      return NEGATIVE_BINOMIAL;
    }
    throw new BadInputException(
        "unknown loss '" + name + "': use squares, log, combined, poisson or negative-binomial");
  }

  /** Returns the name that flags use, such as {@code negative-binomial}. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
