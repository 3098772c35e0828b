package lagwise.analysis;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.solver.BadInputException;

/**
 * The statistics of an ensemble.
 *
 * @param series for each state and output, the statistics at each output time, over the members
 *     that reached it
 * @param measures for each measure, the statistics over the members that did not fail
 * @param rankError 0 if the quantiles are exact, or else the most that one is off in rank, as a
 *     fraction of the members; it does not apply to those that have {@link
 *     Statistics#quantileErrors()}
 */
public record Summary(
    Map<String, List<Statistics>> series,
    Map<String, Statistics> measures,
    double rankError,
    EnsembleReport report) {

  /**
   * Returns a state's or output's statistics at each output time.
   *
   * @throws BadInputException if it was not kept
   */
  public List<Statistics> series(String name) {
    return find(series, name);
  }

  /**
   * Returns a measure's statistics.
   *
   * @throws BadInputException if there is no such measure
   */
  public Statistics measure(String name) {
    return find(measures, name);
  }

  /**
   * Returns the report's warnings, and one for each variable that has missing values and each
   * quantile that is too far in the tail for the error in rank.
   */
  public List<Diagnostic> diagnostics() {
    List<Diagnostic> all = new ArrayList<>(report.diagnostics());
    series.forEach((name, byTime) -> missingValues(name, byTime, "up to ").ifPresent(all::add));
    measures.forEach((name, one) -> missingValues(name, List.of(one), "").ifPresent(all::add));
    String rough =
        "the quantile {probability} is rough: of so many members, ranks are known only to within {rankError}."
            + " The mean of a measure such as max(I) > 0.1 gives a tail's probability without that error";
    Stream.concat(series.values().stream().flatMap(List::stream), measures.values().stream())
        .limit(1)
        .filter(one -> one.quantileErrors().isEmpty())
        .flatMap(one -> one.chosenQuantiles().keySet().stream())
        .filter(level -> level > 0 && level < 1 && Math.min(level, 1 - level) < 2 * rankError)
        .sorted()
        .forEach(level -> all.add(Code.ROUGH_QUANTILE.of(rough, level, rankError)));
    return List.copyOf(all);
  }

  /** Returns the texts of the {@link #diagnostics()}. */
  public List<String> warnings() {
    return Diagnostic.texts(diagnostics());
  }

  private static Optional<Diagnostic> missingValues(
      String name, List<Statistics> all, String qualifier) {
    long count = all.stream().mapToLong(Statistics::undefined).max().orElse(0);
    String template =
        "{variable} has no finite value for {}{count} of the members that did not fail; its statistics leave them out";
    return count == 0
        ? Optional.empty()
        : Optional.of(Code.MISSING_VALUES.of(template, name, qualifier, count));
  }

  private static <T> T find(Map<String, T> all, String name) {
    T found = all.get(name);
    if (found == null) {
      throw new BadInputException("the summary has no '" + name + "' among " + all.keySet());
    }
    return found;
  }
}
