package lagwise.models.internal.xpp;

import java.util.List;
import lagwise.kernel.spi.expr.Op;
import lagwise.models.internal.xpp.text.Line;

/**
 * Keeps XPPAUT's values where plain arithmetic has none. A guard is written only where the file
 * leaves room for the case, so that most of a translation reads like the original.
 */
record Guards(Formulas formulas, Line line) {
  /**
   * Returns a divisor that is never 0.
   *
   * @param isArgument whether it is a function's argument, which may be spelled like a state
   */
  Term divisor(Term term, boolean isArgument) {
    if (term.bounds().excludesZero() || (!isArgument && formulas.isNonzeroState(term))) {
      return term;
    }
    if (term.bounds().isPoint()) {
      warn(
          "/",
          "the divisor "
              + Line.quote(term.text())
              + " is 0; as in XPPAUT, "
              + BuiltIn.MIN_DIVISOR
              + " stands in for it");
    }
    return formulas.call(BuiltIn.NONZERO, List.of(term));
  }

  Term lag(Term term) {
    if (term.bounds().low() >= 0) {
      return term;
    }
    if (term.bounds().high() < 0) {
      warn("delay", "this lag is negative; as in XPPAUT, that gives the present value");
    }
    return Term.call("max", List.of(term, Term.number("0")));
  }

  /** XPPAUT's remainder is exact for the rounded numbers, so its mod(1,.1) is nearly 0.1. */
  void checkRemainder(Bounds dividend, Bounds divisor) {
    if (!dividend.isPoint() || !divisor.isPoint() || !(divisor.low() > 0)) {
      return;
    }
    double exact = dividend.low() % divisor.low();
    double theirs = exact < 0 ? exact + divisor.low() : exact;
    double ours = Op.MOD.evaluate(dividend.low(), divisor.low(), 0);
    if (Math.abs(theirs - ours) > divisor.low() / 2) {
      warn(
          "mod",
          "rounding decides this 'mod': XPPAUT gets "
              + (float) theirs
              + ", Lagwise "
              + (float) ours);
    }
  }

  private void warn(String word, String message) {
    formulas.warnings.add(line, word, message);
  }
}
