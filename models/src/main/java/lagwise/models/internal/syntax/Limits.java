package lagwise.models.internal.syntax;

/** How large a model may be. The manual states these numbers. */
public final class Limits {
  public static final int CHARACTERS = 1_000_000;
  public static final int NESTING = 100;
  public static final int STATES = 5_000;

  /** The operations that writing out functions and delayed expressions may add to a model. */
  public static final int EXPANSION = 300_000;

  private Limits() {}
}
