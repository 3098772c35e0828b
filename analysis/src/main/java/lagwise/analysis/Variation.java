package lagwise.analysis;

import lagwise.solver.BadInputException;

/**
 * How a parameter or an initial value differs between members: drawn from a {@link Distribution},
 * or set to each of some {@link Levels}.
 */
public sealed interface Variation permits Distribution, Levels {
  /**
   * Reads {@code 0.6..1.2} (uniform), {@code 0:0.5:0.01} (a grid), {@code 1,2,5} (a list), or a
   * distribution such as {@code normal(4,2)}, truncated if {@code [1..9]} or {@code [0..]} follows.
   * Any number may be a constant expression such as {@code 1/7}.
   *
   * @throws BadInputException if the text has none of these forms, or its numbers are impossible
   */
  static Variation parse(String text) {
    return VariationParser.parse(text);
  }

  /** Returns the lower bound of the values, which may be infinite. */
  double low();

  /** Returns the upper bound of the values, which may be infinite. */
  double high();
}
