package lagwise.analysis.internal.ensemble;

import static lagwise.analysis.internal.statistics.ReplicateError.CRITICAL_VALUE;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.GroupedSummary;
import lagwise.analysis.internal.Request;
import lagwise.analysis.internal.accuracy.CheckResult;
import lagwise.analysis.internal.accuracy.MeanBiasCheck;
import lagwise.analysis.internal.ensemble.Refinement.Worst;
import lagwise.analysis.internal.members.Population;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.solver.SolverSettings;
import lagwise.solver.spi.run.Reducer;
import org.jspecify.annotations.Nullable;

/** Runs an ensemble until its means and chosen quantiles have a precision. */
public final class PrecisionRun implements Refinement.Subject {
  /** Like a constant one, a variable that spans less of its size may be hiding a rare event. */
  private static final double MIN_RELATIVE_RANGE = 1e-5;

  private static final int MAX_WARNINGS = 5;

  private final PrecisionPlan plan;
  private final MemberRunner runner;
  private final double target;
  private final Summarizer summarizer;
  private final @Nullable PairedDifferences differences;
  private Population round;
  private List<VariablePrecision> variables = List.of();

  private PrecisionRun(PrecisionPlan plan, double target, Summarizer summarizer) {
    this.plan = plan;
    this.target = target;
    this.summarizer = summarizer;
    runner = plan.request.runner();
    round = plan.points;
    differences = round.isPaired() ? new PairedDifferences(runner, round) : null;
  }

  /** Runs the rounds, and also hands their members to a reducer. */
  public static GroupedSummary summarize(
      PrecisionPlan plan, double target, List<Double> quantiles, Reducer<?> alsoTo) {
    try (Summarizer summarizer =
        new Summarizer(plan.request.runner(), plan.points, quantiles, plan.statistics(quantiles))) {
      return new PrecisionRun(plan, target, summarizer).run(alsoTo);
    }
  }

  private GroupedSummary run(Reducer<?> alsoTo) {
    Request request = plan.request;
    Refinement refinement = new Refinement(this, plan.schedule, target, request.progress());
    Reducer<?> both = Stages.all(List.of(alsoTo, Reducer.inOrder(summarizer::add)));
    EnsembleReport report =
        request.run(refinement, differences == null ? both : differences.before(both));
    List<Diagnostic> warnings = new ArrayList<>();
    Map<String, Double> negligible = new HashMap<>();
    for (VariablePrecision variable : variables) {
      if (!isSolverError(variable)) {
        negligible.merge(variable.name, negligibleError(variable), Math::min);
        warnings.addAll(variable.warnings(negligibleError(variable)));
      }
      if (variable.range == 0 && isPassedOver(variable)) {
        warnings.add(
            Code.NO_VARIATION.of(
                "{}; an event that is rarer than 3 in {members} could be missing",
                variable.describeConstant(),
                refinement.draws() * plan.minPoints));
      }
    }
    if (warnings.size() > MAX_WARNINGS) {
      int more = warnings.size() - MAX_WARNINGS;
      warnings.subList(MAX_WARNINGS, warnings.size()).clear();
      warnings.add(Code.MORE_WARNINGS.of("and {count} more such warnings", more));
    }
    Optional<Diagnostic> ofSpotCheck = request.spotCheckNoise(round).flatMap(CheckResult::warning);
    if (ofSpotCheck.filter(one -> one.code() == Code.STEP_BIAS).isEmpty()) {
      MeanBiasCheck.warning(runner, round, negligible).ifPresent(warnings::add);
    }
    return summarizer.summary(refinement.complete(report, warnings), differences);
  }

  @Override
  public Members members(long start, long end) {
    round = plan.points.round(start, end, null);
    return Members.of(round);
  }

  @Override
  public Worst endRound() {
    variables = summarizer.endRound();
    Worst worst = Worst.NONE;
    for (VariablePrecision variable : variables) {
      Worst own = isPassedOver(variable) ? Worst.NONE : variable.worst();
      worst = worst.isBetterThan(own.precision()) ? own : worst;
    }
    return worst;
  }

  @Override
  public boolean mayStop(long draws) {
    return draws * plan.minPoints >= Refinement.MEMBERS_FOR_CONSTANT
        || variables.stream()
            .noneMatch(one -> isPassedOver(one) || one.range < MIN_RELATIVE_RANGE * one.size);
  }

  /**
   * Returns whether a variable has no precision, and only delays the end. Many models have a state
   * that no input reaches. A constant measure, or the only result, is awaited to the last member.
   */
  private boolean isPassedOver(VariablePrecision variable) {
    if (variable.range > 0) {
      return isSolverError(variable);
    }
    return !(variable.isMeasure && variable.hasValues())
        && variables.stream().anyMatch(other -> other.range > 0);
  }

  private boolean isSolverError(VariablePrecision variable) {
    return differences != null
        && differences.isWithinError(variable.name, variable.isMeasure, variable.magnitude());
  }

  /** Returns the standard error beside which a variable's other errors do not matter. */
  private double negligibleError(VariablePrecision variable) {
    SolverSettings settings = runner.settings();
    double tolerance = settings.atol(variable.name) + settings.rtol() * variable.size;
    boolean varies = variable.range > MemberRunner.NOISE_TOLERANCES * tolerance;
    double wanted = target * variable.size / CRITICAL_VALUE;
    return Math.max(variable.maxStandardError(), (varies ? Refinement.NEGLIGIBLE : 1) * wanted);
  }
}
