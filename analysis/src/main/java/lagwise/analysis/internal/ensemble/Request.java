package lagwise.analysis.internal.ensemble;

import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.Supplier;
import lagwise.analysis.Design;
import lagwise.analysis.Ensemble;
import lagwise.analysis.Variation;
import lagwise.analysis.internal.members.Population;

/**
 * The inside of an {@link Ensemble}, for studies that arrange their own members.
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
    RunListeners audience,
    Supplier<Population> population) {
  private static final AtomicReference<Function<Ensemble, Request>> OPENER =
      new AtomicReference<>();

  public static Request of(Ensemble ensemble) {
    return Objects.requireNonNull(OPENER.get()).apply(ensemble);
  }

  public Members members() {
    return Members.of(population.get());
  }

  /** Called once, by {@link Ensemble}, so that its public face need not mention this class. */
  public static void openWith(Function<Ensemble, Request> opener) {
    OPENER.compareAndSet(null, opener);
  }
}
