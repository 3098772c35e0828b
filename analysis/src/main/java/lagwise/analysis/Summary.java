package lagwise.analysis;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.solver.BadInputException;

/**
 * The statistics of an ensemble.
 *
 * @param series for each state and output, the statistics at each output time, over the members
 *     that reached it
 * @param measures for each measure, the statistics over the members that did not fail
 * @param rankError 0 if the quantiles are exact, or else the most that one is off in rank, as a
 *     share of the members
 */
public record Summary(
    Map<String, List<Statistics>> series,
    Map<String, Statistics> measures,
    double rankError,
    EnsembleReport report) {

  /** Returns a state's or output's statistics at each output time. */
  public List<Statistics> series(String name) {
    return find(series, name);
  }

  /** Returns a measure's statistics. */
  public Statistics measure(String name) {
    return find(measures, name);
  }

  /**
   * Returns the report's warnings, and one for each quantity that some members have no value of,
   * and each quantile that lies too far out for its error in rank.
   */
  public List<String> warnings() {
    List<String> warnings = new ArrayList<>(report.warnings());
    series.forEach((name, all) -> undefined(name, all, "up to ", warnings));
    measures.forEach((name, one) -> undefined(name, List.of(one), "", warnings));
    Stream.concat(series.values().stream().flatMap(List::stream), measures.values().stream())
        .limit(1)
        .flatMap(one -> one.chosenQuantiles().keySet().stream())
        .filter(level -> level > 0 && level < 1 && Math.min(level, 1 - level) < 2 * rankError)
        .sorted()
        .forEach(level -> warnings.add(tooFarOut(level)));
    return warnings;
  }

  private String tooFarOut(double level) {
    return "the quantile "
        + MessageFormats.number(level)
        + " is rough: of so many members, ranks are known only to within "
        + MessageFormats.number(rankError)
        + ". The mean of a measure such as max(I) > 0.1 gives a tail's probability without that error";
  }

  private static void undefined(String name, List<Statistics> all, String bound, List<String> to) {
    long most = all.stream().mapToLong(Statistics::undefined).max().orElse(0);
    if (most > 0) {
      to.add(
          name
              + " has no finite value for "
              + bound
              + most
              + " of the members that did not fail; its statistics leave them out");
    }
  }

  private static <T> T find(Map<String, T> all, String name) {
    T found = all.get(name);
    if (found == null) {
      throw new BadInputException("the summary has no '" + name + "' among " + all.keySet());
    }
    return found;
  }
}
