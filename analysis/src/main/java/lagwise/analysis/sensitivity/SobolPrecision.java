package lagwise.analysis.sensitivity;

import java.util.Optional;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.internal.accuracy.FinerSolve;
import lagwise.analysis.internal.ensemble.Members;
import lagwise.analysis.internal.ensemble.Refinement;
import lagwise.analysis.internal.ensemble.Refinement.Worst;
import lagwise.analysis.internal.ensemble.RoundSchedule;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.solver.SolverSettings;

/** Adds base points to a Sobol study until the interval of every index is narrow enough. */
final class SobolPrecision implements Refinement.Subject {
  /** This many base points are solved again to find the solver's effect on the indices. */
  private static final int CHECKED_POINTS = 64;

  private final Study study;
  private final GroupedDesign design;
  private final SobolSums[] sums;
  private final double target;
  private Worst worst = Worst.NONE;

  /** Takes the design with the most base points that may be used. */
  SobolPrecision(Study study, GroupedDesign design, SobolSums[] sums, double target) {
    this.study = study;
    this.design = design;
    this.sums = sums;
    this.target = target;
  }

  EnsembleReport run(RoundSchedule schedule) {
    ConstantMeasureCheck.check(study, members(0, design.count()));
    Refinement refinement = new Refinement(this, schedule, target, study.request.progress());
    EnsembleReport report =
        study.request.run(refinement, design.reducer(study, SobolSums.addingTo(sums)));
    return refinement.complete(
        report, FinerSolve.of(study.runner).flatMap(this::biasWarning).stream().toList());
  }

  @Override
  public Members members(long start, long end) {
    return design.members(start, end);
  }

  @Override
  public Worst endRound() {
    worst = Worst.NONE;
    for (int cell = 0; cell < sums.length; cell++) {
      SobolSums sum = sums[cell];
      String quantity = study.quantity(cell).toString();
      if (hasIndices(cell)) {
        sum.endRound();
        for (int input = 0; input < study.inputs.size(); input++) {
          double halfWidth = Math.max(sum.first(input).halfWidth(), sum.total(input).halfWidth());
          if (worst.isBetterThan(halfWidth)) {
            String name = study.inputs.get(input);
            worst =
                new Worst(
                    halfWidth, Message.of("an index of {quantity} by {input}", quantity, name));
          }
        }
      }
      // The pilot run has shown that every measure varies.
      if (hasIndices(cell)
          ? sum.effectiveCount() < SobolStudy.MIN_EFFECTIVE
          : cell < study.measures) {
        Message reason = Message.of("too few of them make {quantity} vary", quantity);
        worst = new Worst(Double.POSITIVE_INFINITY, reason);
      }
    }
    return worst;
  }

  @Override
  public boolean mayStop(long draws) {
    return !Double.isNaN(worst.precision())
        || draws * design.size() >= Refinement.MEMBERS_FOR_CONSTANT;
  }

  private boolean hasIndices(int cell) {
    SobolSums sum = sums[cell];
    return sum.count >= SobolStudy.MIN_BASE && study.varies(cell, sum.low, sum.high);
  }

  private Optional<Diagnostic> biasWarning(FinerSolve finer) {
    SobolSums[] own = solveFirstPoints(finer.run());
    SobolSums[] better = solveFirstPoints(finer.settings());
    double allowed = Math.max(worst.precision(), Refinement.NEGLIGIBLE * target);
    double largest = allowed;
    Optional<Diagnostic> warning = Optional.empty();
    for (int cell = 0; cell < sums.length; cell++) {
      long count = own[cell].count;
      boolean isComparable =
          hasIndices(cell) && count >= SobolStudy.MIN_BASE && count == better[cell].count;
      for (int input = 0; isComparable && input < study.inputs.size(); input++) {
        double first = own[cell].first(input).value() - better[cell].first(input).value();
        double total = own[cell].total(input).value() - better[cell].total(input).value();
        double bias = finer.richardsonFactor() * Math.max(Math.abs(first), Math.abs(total));
        if (bias > largest) {
          largest = bias;
          warning =
              Optional.of(
                  Code.BIAS_EXCEEDS_SE.of(
                      "{} moves an index of {quantity} by about {bias:2}, which is more than the"
                          + " sampling error; more members will not mend that, so try {}",
                      finer.cause(),
                      study.quantity(cell).toString(),
                      bias,
                      finer.remedy(bias / allowed)));
        }
      }
    }
    return warning;
  }

  private SobolSums[] solveFirstPoints(SolverSettings settings) {
    SobolSums[] first = SobolSums.ofCells(study, false);
    Members members = members(0, Math.min(CHECKED_POINTS, design.count()));
    study.runner.with(settings).run(members, design.reducer(study, SobolSums.addingTo(first)));
    return first;
  }
}
