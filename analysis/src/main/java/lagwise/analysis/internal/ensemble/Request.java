package lagwise.analysis.internal.ensemble;

import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import lagwise.analysis.Design;
import lagwise.analysis.Variation;
import lagwise.analysis.internal.members.Population;

/**
 * What an ensemble asks for, in the form that studies which choose their own members need.
 *
 * @param hasRowsOrRange whether members come from a table, or only some of them are wanted
 * @param population checks and returns the members that the ensemble itself would run
 */
public record Request(
    MemberRunner runner,
    Map<String, Variation> variations,
    Optional<Long> draws,
    Optional<Design> design,
    long seed,
    boolean hasRowsOrRange,
    boolean isCorrelated,
    RunListeners listeners,
    Supplier<Population> population) {
  public Members members() {
    return Members.of(population.get());
  }
}
