package lagwise.analysis.sensitivity;

import static lagwise.solver.BadInputException.require;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.Stream;
import lagwise.analysis.Design;
import lagwise.analysis.Distribution;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.internal.sampling.Hash;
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
  private static final int FEWEST = 2;

  private final Study study;
  private final List<Distribution> laws;
  private final int levels;
  private final long trajectories;
  private final UnitDesign starts;
  private final long orderKey;
  private final Student intervals = new Student();
  private final DoubleSummaryStatistics[] values;

  /** By cell, then by input. */
  private final Moments[][] effects;

  private final Moments[][] sizes;

  private MorrisStudy(Study study, int levels) {
    this.study = study;
    this.levels = levels;
    laws = study.distributions("a Morris study");
    trajectories = study.request.draws().orElse(DEFAULT_TRAJECTORIES);
    require(trajectories >= FEWEST, "a Morris study needs at least 2 trajectories");
    long seed = study.request.seed();
    starts =
        UnitDesign.of(
            study.request.design().orElse(Design.RANDOM), seed, trajectories, laws.size());
    orderKey = Hash.of(1, seed);
    values = new DoubleSummaryStatistics[study.cells];
    Arrays.setAll(values, cell -> new DoubleSummaryStatistics());
    effects = new Moments[study.cells][];
    sizes = new Moments[study.cells][];
    Arrays.setAll(effects, cell -> moments(laws.size()));
    Arrays.setAll(sizes, cell -> moments(laws.size()));
  }

  static Indices<Index.Morris> run(Study study, int levels) {
    require(
        levels >= 2 && levels <= 1000 && levels % 2 == 0,
        "the number of levels must be even, from 2 to 1000");
    MorrisStudy morris = new MorrisStudy(study, levels);
    int inputs = study.inputs.size();
    Groups groups = new Groups(morris.trajectories, inputs + 1, inputs, morris::value);
    return morris.indices(groups.run(study, morris::add));
  }

  private double value(long trajectory, int place, int input) {
    boolean hasMoved = place > turn(trajectory, input);
    return laws.get(input).quantile(probability(trajectory, input, hasMoved));
  }

  /** Returns the index of the step of a trajectory at which an input moves. */
  private int turn(long trajectory, int input) {
    return (int) Hash.permute(Hash.of(orderKey, trajectory), input, laws.size());
  }

  // An unbounded distribution uses the midpoints of equally probable intervals.
  private double probability(long trajectory, int input, boolean hasMoved) {
    int start = (int) (starts.coordinate(0, trajectory, input) * levels);
    int level = (start + (hasMoved ? levels / 2 : 0)) % levels;
    Distribution law = laws.get(input);
    return Double.isFinite(law.high() - law.low())
        ? level / (levels - 1.0)
        : (level + 0.5) / levels;
  }

  private void add(double[][] group, long trajectory) {
    for (int input = 0; input < laws.size(); input++) {
      int turn = turn(trajectory, input);
      double step = probability(trajectory, input, true) - probability(trajectory, input, false);
      for (int cell = 0; cell < study.cells; cell++) {
        double effect = (group[turn + 1][cell] - group[turn][cell]) / step;
        effects[cell][input].add(effect);
        sizes[cell][input].add(Math.abs(effect));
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
    Findings<Index.Morris> findings =
        new Findings<>(study, report, "effects of an input", trajectories);
    for (int cell = 0; cell < study.cells; cell++) {
      long used = Arrays.stream(effects[cell]).mapToLong(Moments::count).min().orElseThrow();
      if (!findings.admits(cell, used, FEWEST, values[cell].getMin(), values[cell].getMax())) {
        continue;
      }
      for (int input = 0; input < laws.size(); input++) {
        Moments effect = effects[cell][input];
        Moments size = sizes[cell][input];
        Estimate muStar =
            intervals.around(
                size.mean(), size.sd() / Math.sqrt((double) size.count()), size.count());
        findings.add(
            new Index.Morris(
                study.quantity(cell),
                study.inputs.get(input),
                effect.mean(),
                muStar,
                effect.sd(),
                effect.count()));
      }
    }
    return findings.finish();
  }

  private static Moments[] moments(int count) {
    return Stream.generate(Moments::new).limit(count).toArray(Moments[]::new);
  }
}
