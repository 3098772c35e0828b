package lagwise.analysis.sensitivity;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import lagwise.analysis.Distribution;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.internal.ensemble.Members;
import lagwise.analysis.spi.MemberResult;
import lagwise.diagnostics.Code;
import org.hipparchus.distribution.continuous.TDistribution;
import org.hipparchus.util.FastMath;

/**
 * Partial rank correlation coefficients r (Marino, Hogue, Ray and Kirschner 2008, J. Theor. Biol.
 * 254, 178-196).
 *
 * <p>With df = members - inputs - 1, the test statistic is t = r sqrt(df / (1 - r^2)). The interval
 * comes from Fisher's z = atanh(r), whose variance is 1/(df - 1).
 */
final class PrccStudy {
  private static final double NORMAL_975 = 1.959963984540054;

  /** Below this R-squared of the ranks, the quantity is too far from monotone for a PRCC. */
  private static final double MIN_R_SQUARED = 0.5;

  private PrccStudy() {}

  static Indices<Index.Prcc> run(Study study) {
    Members members = study.keptMembers("PRCC");
    int minMembers = study.inputs.size() + 3;
    require(
        members.size() >= minMembers,
        "PRCC needs at least " + minMembers + " members for these inputs");
    // No pilot run for a grid or table, whose first members may all have one value of an input.
    if (!study.request.hasRowsOrRange()
        && study.request.variations().values().stream().allMatch(Distribution.class::isInstance)) {
      ConstantMeasureCheck.check(study, members);
    }
    List<double[]> inputs = new ArrayList<>();
    List<double[]> rows = new ArrayList<>();
    ConstantMeasureCheck check = new ConstantMeasureCheck(study);
    Consumer<MemberResult> keep =
        member -> {
          inputs.add(member.inputs());
          rows.add(study.values(member));
        };
    EnsembleReport report = study.run(members, keep.andThen(check::add));
    check.requireVariation(report);
    RankRegression all = new RankRegression(inputs);
    require(
        all.isSolvable(),
        "PRCC cannot tell the inputs apart: one never changes, or its ranks follow from the others'");
    IndexCollector<Index.Prcc> collector =
        new IndexCollector<>(study, report, "members", members.size());
    for (int cell = 0; cell < study.cells; cell++) {
      int current = cell;
      double[] column = rows.stream().mapToDouble(row -> row[current]).toArray();
      int[] kept =
          IntStream.range(0, column.length).filter(i -> !Double.isNaN(column[i])).toArray();
      double[] values = Arrays.stream(kept).mapToDouble(i -> column[i]).toArray();
      DoubleSummaryStatistics range = Arrays.stream(values).summaryStatistics();
      if (collector.checkCell(cell, kept.length, minMembers, range.getMin(), range.getMax())) {
        List<double[]> own = Arrays.stream(kept).mapToObj(inputs::get).toList();
        add(collector, cell, kept.length == column.length ? all : new RankRegression(own), values);
      }
    }
    return collector.finish();
  }

  private static void add(
      IndexCollector<Index.Prcc> collector, int cell, RankRegression regression, double[] values) {
    Study study = collector.study;
    if (!regression.isSolvable()) {
      String why = "has no indices, since the members with a value cannot tell the inputs apart";
      collector.warn(cell, Code.TOO_FEW_VALUES.of(why));
      return;
    }
    RankRegression.Fit fit = regression.fit(values);
    long degrees = values.length - 1L - study.inputs.size();
    TDistribution student = new TDistribution((double) degrees);
    double margin = NORMAL_975 / Math.sqrt((double) (degrees - 1));
    for (int input = 0; input < study.inputs.size(); input++) {
      double r = fit.partials().get(input);
      double z = FastMath.atanh(r);
      Estimate estimate = new Estimate(r, StrictMath.tanh(z - margin), StrictMath.tanh(z + margin));
      double t = Math.abs(r * Math.sqrt((double) degrees / (1 - r * r)));
      double p = Double.isInfinite(t) ? 0 : 2 * student.cumulativeProbability(-t);
      String name = study.inputs.get(input);
      collector.add(new Index.Prcc(study.quantity(cell), name, estimate, p, values.length));
    }
    if (fit.explained() < MIN_R_SQUARED) {
      collector.warn(
          cell,
          Code.NOT_MONOTONE.of(
              "is far from monotone in the inputs, or mostly tied: they explain under half of its"
                  + " ranks' variance. A small PRCC may hide a large effect, which a Sobol study"
                  + " finds"));
    }
  }
}
