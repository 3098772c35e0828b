package lagwise.analysis.stability;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Phrases for messages. */
final class Words {
  private Words() {}

  static String number(double value) {
    if (!Double.isFinite(value)) {
      return Double.toString(value);
    }
    BigDecimal rounded = new BigDecimal(value, new MathContext(7)).stripTrailingZeros();
    return Math.abs(rounded.scale()) < 10 ? rounded.toPlainString() : rounded.toString();
  }

  static String state(List<String> names, double[] x) {
    return IntStream.range(0, Math.min(x.length, 8))
        .mapToObj(i -> names.get(i) + "=" + number(x[i]))
        .collect(Collectors.joining(","));
  }

  static Optional<String> counters(Equations equations) {
    List<String> counters = equations.counters();
    return counters.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "no equation depends on "
                + String.join(", ", counters)
                + "; a running total that keeps growing hides the equilibria of the other states, so"
                + " analyse a copy of the model without it");
  }
}
