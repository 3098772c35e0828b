package lagwise.analysis.sensitivity;

import static lagwise.analysis.internal.statistics.ReplicateError.REPLICATES;
import static lagwise.solver.BadInputException.require;

import java.util.List;
import lagwise.analysis.Design;
import lagwise.analysis.Distribution;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.internal.ensemble.RoundSchedule;
import lagwise.analysis.internal.sampling.Sampler;
import lagwise.analysis.internal.sampling.UnitDesign;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Setting;

/**
 * Sobol indices on Saltelli's design: each base point gives a member A, a member B, and for each
 * input a copy of A that takes this input from B. {@link SobolSums} has the estimators.
 */
final class SobolStudy {
  private static final long DEFAULT_BASE = 1024;
  private static final long DEFAULT_MAX_BASE = 1 << 22;
  static final int MIN_BASE = 8;

  /** With a precision, each row takes about a kilobyte. */
  private static final long MAX_ROWS_WITH_PRECISION = 100_000;

  /** With fewer effective points than this, the normal approximation of the intervals is poor. */
  static final double MIN_EFFECTIVE = 20;

  /**
   * The intervals assume independent draws, and a Sobol sequence is usually far more accurate. But
   * one shorter than this can be worse in some directions, so its variance is doubled.
   */
  private static final long SHORT_SEQUENCE = 1024;

  private SobolStudy() {}

  static Indices<Index.Sobol> run(Study study) {
    List<Distribution> distributions = study.distributions("a Sobol study");
    Design design = study.request.design().orElse(Design.SOBOL);
    if (study.precision.isPresent()) {
      return refine(study, distributions, design);
    }
    long base = study.request.draws().orElse(DEFAULT_BASE);
    require(
        base >= MIN_BASE,
        "a Sobol study needs a base sample of at least 8, and is best with thousands");
    GroupedDesign groups = saltelli(study, distributions, design, base, 1);
    SobolSums[] sums = SobolSums.ofCells(study, false);
    EnsembleReport report = groups.run(study, SobolSums.addingTo(sums));
    double widening = design == Design.SOBOL && base < SHORT_SEQUENCE ? Math.sqrt(2) : 1;
    return indices(study, sums, widening, report);
  }

  private static Indices<Index.Sobol> refine(
      Study study, List<Distribution> distributions, Design design) {
    require(
        (long) study.cells * distributions.size() <= MAX_ROWS_WITH_PRECISION,
        "with {}, the limit is 100,000 rows; ask for fewer times or variables",
        Setting.PRECISION);
    long feasible = Math.min(DEFAULT_MAX_BASE, Sampler.MAX_MEMBERS / (distributions.size() + 2));
    RoundSchedule schedule = RoundSchedule.of(design, 1, 1, study.request.draws().orElse(feasible));
    GroupedDesign groups = saltelli(study, distributions, design, schedule.max(), REPLICATES);
    SobolSums[] sums = SobolSums.ofCells(study, true);
    EnsembleReport report =
        new SobolPrecision(study, groups, sums, study.precision.getAsDouble()).run(schedule);
    return indices(study, sums, 1, report);
  }

  private static GroupedDesign saltelli(
      Study study, List<Distribution> distributions, Design design, long base, int replicates) {
    int inputs = distributions.size();
    Sampler.checkedCount((double) base * (inputs + 2));
    UnitDesign unit =
        UnitDesign.of(design, study.runner.settings().seed(), base, 2 * inputs)
            .interleaved(design, replicates, 0);
    GroupedDesign.Coordinates coordinates =
        (point, position, input) -> {
          boolean isFromB = position == 1 || position == input + 2;
          double probability = unit.coordinate(0, point, isFromB ? inputs + input : input);
          return distributions.get(input).quantile(probability);
        };
    return new GroupedDesign(base, inputs + 2, inputs, coordinates);
  }

  private static Indices<Index.Sobol> indices(
      Study study, SobolSums[] sums, double widening, EnsembleReport report) {
    long base = report.members() / (study.inputs.size() + 2);
    IndexCollector<Index.Sobol> collector =
        new IndexCollector<>(study, report, "base points", base);
    for (int cell = 0; cell < sums.length; cell++) {
      SobolSums sum = sums[cell];
      if (!collector.checkCell(cell, sum.count, MIN_BASE, sum.low, sum.high)) {
        continue;
      }
      for (int input = 0; input < study.inputs.size(); input++) {
        Estimate first = sum.first(input).widened(widening);
        Estimate total = sum.total(input).widened(widening);
        collector.add(
            new Index.Sobol(
                study.quantity(cell), study.inputs.get(input), first, total, sum.count));
      }
      if (sum.effectiveCount() < MIN_EFFECTIVE) {
        collector.warn(
            cell,
            Code.HEAVY_TAILS.of(
                "owes its variance to a few members, so its indices and their intervals are"
                    + " unreliable; take a larger base sample, or study its logarithm"));
      }
    }
    return collector.finish();
  }
}
