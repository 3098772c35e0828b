package lagwise.analysis.internal;

import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import lagwise.analysis.Design;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.Progress;
import lagwise.analysis.Variation;
import lagwise.analysis.internal.accuracy.CheckResult;
import lagwise.analysis.internal.accuracy.StepHalvingCheck;
import lagwise.analysis.internal.accuracy.ToleranceCheck;
import lagwise.analysis.internal.ensemble.MemberRunner;
import lagwise.analysis.internal.ensemble.Members;
import lagwise.analysis.internal.ensemble.Rounds;
import lagwise.analysis.internal.members.Population;
import lagwise.solver.spi.run.Reducer;
import org.jspecify.annotations.Nullable;

/**
 * The settings of an ensemble, for analyses that choose their own members, such as sensitivity.
 *
 * @param hasRowsOrRange whether members come from a table, or only some of them are wanted
 * @param spotCheck receives each run's spot check, if one is wanted
 * @param wholeSpan whether the spot check must reach the end, whatever it costs
 * @param population checks and returns the members that the ensemble itself would run
 */
public record Request(
    MemberRunner runner,
    Map<String, Variation> variations,
    Optional<Long> draws,
    Optional<Design> design,
    boolean hasRowsOrRange,
    boolean isCorrelated,
    Progress progress,
    @Nullable Consumer<CheckResult> spotCheck,
    boolean wholeSpan,
    Supplier<Population> population) {

  public EnsembleReport run(Members members, Reducer<?> reducer) {
    return run(() -> members, reducer);
  }

  /**
   * Runs members and reports their progress. Without noise, it also spot-checks the first round.
   */
  public EnsembleReport run(Rounds rounds, Reducer<?> reducer) {
    Reducer<?> reporter =
        Reducer.inOrder(
            batch -> {
              long before = rounds.membersBefore();
              progress.update(
                  before + batch.first() + batch.size(), before + rounds.current().size());
            });
    if (spotCheck == null || runner.definition().system().hasNoise()) {
      return runner.run(rounds, reducer, reporter);
    }
    ToleranceCheck checker = new ToleranceCheck(runner, rounds.current().size(), wholeSpan);
    Reducer<?> sampler = Reducer.inOrder(batch -> checker.add(batch, rounds.current().numbering()));
    EnsembleReport report = runner.run(rounds, reducer, sampler, reporter);
    spotCheck.accept(checker.check(report.vectorBits() > 0));
    return report;
  }

  /** Makes the spot check of a model with noise, which draws its own sample after the run. */
  public Optional<CheckResult> spotCheckNoise(Population members) {
    if (spotCheck == null || !runner.definition().system().hasNoise()) {
      return Optional.empty();
    }
    CheckResult result = StepHalvingCheck.spotCheck(runner, members, wholeSpan);
    spotCheck.accept(result);
    return Optional.of(result);
  }
}
