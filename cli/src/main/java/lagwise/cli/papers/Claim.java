package lagwise.cli.papers;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * What a paper states, beside what this run computed.
 *
 * @param where its section, figure or table in the paper
 * @param printed the paper's value
 * @param values the numbers in {@code computed}, unrounded and in order
 * @param transcript the commands and comparisons behind the verdict
 */
record Claim(
    String id,
    String where,
    String says,
    String printed,
    String computed,
    ClaimVerdict verdict,
    String why,
    List<Map.Entry<String, Double>> values,
    List<String> transcript) {

  static Claim of(EvaluatedBlock evaluated) {
    String printed = evaluated.text("printed");
    if (printed.isEmpty()) {
      // By default show the numbers that were compared, so that the file states them only once.
      printed =
          evaluated.block().items("agrees").stream()
              .map(item -> Block.split(item, "=").getValue())
              .collect(Collectors.joining("; "));
    }
    return new Claim(
        evaluated.name(),
        evaluated.text("where"),
        evaluated.text("says"),
        printed,
        evaluated.text("computed"),
        evaluated.verdict(),
        (evaluated.text("open") + " " + evaluated.text("why")).strip(),
        evaluated.computed(),
        evaluated.transcript());
  }
}
