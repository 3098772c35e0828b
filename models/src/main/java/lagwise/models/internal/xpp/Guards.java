package lagwise.models.internal.xpp;

import java.util.List;
import lagwise.kernel.spi.expr.Op;

/**
 * Reproduces XPPAUT's handling of zero divisors and negative lags. A guard is written only where
 * interval bounds cannot rule the case out, so that most of a translation reads like the original.
 */
record Guards(FormulaContext formulas, Line line) {
  /** Returns a divisor that is never 0. A function's argument may be spelled like a state. */
  Term divisor(Term term, boolean isArgument) {
    if (term.bounds().excludesZero() || (!isArgument && formulas.isNonzeroState(term))) {
      return term;
    }
    if (term.bounds().isPoint()) {
      String template = "the divisor {} is 0; as in XPPAUT, {} stands in for it";
      line.warn("/", template, Line.quote(term.text()), XppautFunctions.MIN_DIVISOR);
    }
    return formulas.call(XppautFunctions.NONZERO, List.of(term));
  }

  Term lag(Term term) {
    if (term.bounds().low() >= 0) {
      return term;
    }
    if (term.bounds().high() < 0) {
      line.warn("delay", "this lag is negative; as in XPPAUT, that gives the present value");
    }
    return Term.call("max", List.of(term, Term.number("0")));
  }

  /** XPPAUT's remainder is exact for the rounded numbers, so its mod(1,.1) is nearly 0.1. */
  void checkRemainder(Interval dividend, Interval divisor) {
    if (!dividend.isPoint() || !divisor.isPoint() || !(divisor.low() > 0)) {
      return;
    }
    double exact = dividend.low() % divisor.low();
    double inXppaut = exact < 0 ? exact + divisor.low() : exact;
    double inLagwise = Op.MOD.evaluate(dividend.low(), divisor.low(), 0);
    if (Math.abs(inXppaut - inLagwise) > divisor.low() / 2) {
      String template = "rounding decides this 'mod': XPPAUT gets {}, Lagwise {}";
      line.warn("mod", template, (float) inXppaut, (float) inLagwise);
    }
  }
}
