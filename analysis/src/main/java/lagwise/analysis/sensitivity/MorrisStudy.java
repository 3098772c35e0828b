package lagwise.analysis.sensitivity;

import static lagwise.solver.BadInputException.require;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import lagwise.analysis.Design;
import lagwise.analysis.Distribution;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.internal.sampling.SplitMix64;
import lagwise.analysis.internal.sampling.UnitDesign;
import lagwise.analysis.internal.statistics.Moments;

/**
 * Elementary effects (Morris 1991, Technometrics 33, 161-174), with the mu* of Campolongo, Cariboni
 * and Saltelli (2007). A trajectory starts at a random point of a grid of probabilities, and moves
 * each input once, in a random order, by half the levels. An effect is the change in the quantity
 * over the change in the input's probability.
 */
final class MorrisStudy {
  private static final long DEFAULT_TRAJECTORIES = 100;
  private static final int MIN_TRAJECTORIES = 2;

  private final Study study;
  private final List<Distribution> distributions;
  private final int levels;
  private final long trajectories;
  private final UnitDesign starts;
  private final long orderKey;
  private final DoubleSummaryStatistics[] values;

  /** By cell, then by input. */
  private final Moments[][] effects;

  private final Moments[][] absoluteEffects;

  private MorrisStudy(Study study, int levels) {
    this.study = study;
    this.levels = levels;
    distributions = study.distributions("a Morris study");
    trajectories = study.request.draws().orElse(DEFAULT_TRAJECTORIES);
    require(trajectories >= MIN_TRAJECTORIES, "a Morris study needs at least 2 trajectories");
    long seed = study.runner.settings().seed();
    Design design = study.request.design().orElse(Design.RANDOM);
    starts = UnitDesign.of(design, seed, trajectories, distributions.size());
    orderKey = SplitMix64.of(1, seed);
    values = new DoubleSummaryStatistics[study.cells];
    Arrays.setAll(values, cell -> new DoubleSummaryStatistics());
    effects = newMoments();
    absoluteEffects = newMoments();
  }

  static Indices<Index.Morris> run(Study study, int levels) {
    require(
        levels >= 2 && levels <= 1000 && levels % 2 == 0,
        "the number of levels must be even, from 2 to 1000");
    MorrisStudy morris = new MorrisStudy(study, levels);
    int inputs = study.inputs.size();
    GroupedDesign groups =
        new GroupedDesign(morris.trajectories, inputs + 1, inputs, morris::value);
    return morris.indices(groups.run(study, morris::add));
  }

  private double value(long trajectory, int position, int input) {
    boolean hasMoved = position > stepIndex(trajectory, input);
    return distributions.get(input).quantile(probability(trajectory, input, hasMoved));
  }

  /** Returns the index of the step of a trajectory at which an input moves. */
  private int stepIndex(long trajectory, int input) {
    return (int)
        SplitMix64.permute(SplitMix64.of(orderKey, trajectory), input, distributions.size());
  }

  // An unbounded distribution uses the midpoints of equally probable intervals.
  private double probability(long trajectory, int input, boolean hasMoved) {
    int start = (int) (starts.coordinate(0, trajectory, input) * levels);
    int level = (start + (hasMoved ? levels / 2 : 0)) % levels;
    Distribution distribution = distributions.get(input);
    return Double.isFinite(distribution.high() - distribution.low())
        ? level / (levels - 1.0)
        : (level + 0.5) / levels;
  }

  private void add(double[][] group, long trajectory) {
    for (int input = 0; input < distributions.size(); input++) {
      int index = stepIndex(trajectory, input);
      double step = probability(trajectory, input, true) - probability(trajectory, input, false);
      for (int cell = 0; cell < study.cells; cell++) {
        double effect = (group[index + 1][cell] - group[index][cell]) / step;
        effects[cell][input].add(effect);
        absoluteEffects[cell][input].add(Math.abs(effect));
      }
    }
    for (double[] member : group) {
      for (int cell = 0; cell < study.cells; cell++) {
        if (!Double.isNaN(member[cell])) {
          values[cell].accept(member[cell]);
        }
      }
    }
  }

  private Indices<Index.Morris> indices(EnsembleReport report) {
    IndexCollector<Index.Morris> collector =
        new IndexCollector<>(study, report, "effects of an input", trajectories);
    for (int cell = 0; cell < study.cells; cell++) {
      long used = Arrays.stream(effects[cell]).mapToLong(Moments::count).min().orElseThrow();
      if (!collector.checkCell(
          cell, used, MIN_TRAJECTORIES, values[cell].getMin(), values[cell].getMax())) {
        continue;
      }
      for (int input = 0; input < distributions.size(); input++) {
        Moments effect = effects[cell][input];
        Moments absolute = absoluteEffects[cell][input];
        double standardError = absolute.sd() / Math.sqrt((double) absolute.count());
        Estimate muStar = Estimate.ofMean(absolute.mean(), standardError, absolute.count());
        String name = study.inputs.get(input);
        collector.add(
            new Index.Morris(
                study.quantity(cell), name, effect.mean(), muStar, effect.sd(), effect.count()));
      }
    }
    return collector.finish();
  }

  private Moments[][] newMoments() {
    Moments[][] moments = new Moments[study.cells][distributions.size()];
    Arrays.stream(moments).forEach(row -> Arrays.setAll(row, input -> new Moments()));
    return moments;
  }
}
