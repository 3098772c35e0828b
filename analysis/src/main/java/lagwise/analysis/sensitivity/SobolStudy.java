package lagwise.analysis.sensitivity;

import static lagwise.solver.BadInputException.require;

import java.util.Arrays;
import java.util.List;
import java.util.function.ObjLongConsumer;
import lagwise.analysis.Design;
import lagwise.analysis.Distribution;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.internal.sampling.Sampler;
import lagwise.analysis.internal.sampling.UnitDesign;
import lagwise.diagnostics.Code;

/**
 * Sobol indices on Saltelli's design: each base point gives a member A, a member B, and for each
 * input a copy of A that takes this input from B. {@link SobolSums} has the estimators.
 */
final class SobolStudy {
  private static final long DEFAULT_BASE = 1024;
  private static final int MIN_BASE = 8;

  /** With fewer effective points than this, the normal approximation of the intervals is poor. */
  private static final double MIN_EFFECTIVE = 20;

  /**
   * The intervals assume independent draws, and a Sobol sequence is usually far more accurate. But
   * one shorter than this can be worse in some directions, so its variance is doubled.
   */
  private static final long SHORT_SEQUENCE = 1024;

  private SobolStudy() {}

  static Indices<Index.Sobol> run(Study study) {
    List<Distribution> distributions = study.distributions("a Sobol study");
    int inputs = distributions.size();
    long base = study.request.draws().orElse(DEFAULT_BASE);
    require(
        base >= MIN_BASE,
        "a Sobol study needs a base sample of at least 8, and is best with thousands");
    Sampler.checkedCount((double) base * (inputs + 2));
    Design design = study.request.design().orElse(Design.SOBOL);
    UnitDesign unit = UnitDesign.of(design, study.runner.settings().seed(), base, 2 * inputs);
    GroupedDesign.Coordinates saltelli =
        (point, position, input) -> {
          boolean isFromB = position == 1 || position == input + 2;
          double probability = unit.coordinate(0, point, isFromB ? inputs + input : input);
          return distributions.get(input).quantile(probability);
        };
    GroupedDesign groups = new GroupedDesign(base, inputs + 2, inputs, saltelli);
    SobolSums[] sums = new SobolSums[study.cells];
    Arrays.setAll(sums, cell -> new SobolSums(inputs));
    ObjLongConsumer<double[][]> accumulate =
        (values, point) -> {
          for (int cell = 0; cell < sums.length; cell++) {
            sums[cell].add(values, cell);
          }
        };
    EnsembleReport report = groups.run(study, accumulate);
    double widening = design == Design.SOBOL && base < SHORT_SEQUENCE ? Math.sqrt(2) : 1;
    return indices(study, sums, widening, new IndexCollector<>(study, report, "base points", base));
  }

  private static Indices<Index.Sobol> indices(
      Study study, SobolSums[] sums, double widening, IndexCollector<Index.Sobol> collector) {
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
