package lagwise.analysis;

/** How a parameter or an initial value differs between members: by chance, or level by level. */
public sealed interface Variation permits Distribution, Levels {
  /**
   * Reads {@code 0.6..1.2} (uniform), {@code 0:0.5:0.01} (a grid), {@code 1,2,5} (a list), or a
   * distribution such as {@code normal(4,2)}, truncated if {@code [1..9]} or {@code [0..]} follows.
   * Any number may be a constant expression such as {@code 1/7}.
   */
  static Variation parse(String text) {
    return VariationParser.parse(text);
  }

  /** Returns the lower bound of the values, which may be infinite. */
  double low();

  /** Returns the upper bound of the values, which may be infinite. */
  double high();
}
