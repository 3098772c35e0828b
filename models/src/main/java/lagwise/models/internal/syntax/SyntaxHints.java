package lagwise.models.internal.syntax;

/** Advice on how to write what users often try in another syntax. */
public final class SyntaxHints {
  public static final String NEUTRAL = "a delayed derivative is written y'(t - tau)";
  public static final String INTEGRALS =
      "an integral over the past is written as in integral(exp(-mu*s)*I(t - s), s = 0..tau)";
  public static final String NOISE =
      "declare a white noise with 'noise W' and use it in an equation; to draw parameters at random, use an ensemble";
  static final String SECOND_ORDER =
      "only first derivatives are supported; write y'' = f as y' = v and v' = f";

  private SyntaxHints() {}
}
