package lagwise.analysis.fit.internal.posterior;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import lagwise.analysis.fit.Convergence;
import lagwise.analysis.fit.Loss;
import lagwise.analysis.fit.internal.objective.Candidate;
import lagwise.analysis.fit.internal.objective.NoiseGroup;
import lagwise.analysis.fit.internal.objective.NoiseGroup.Noise;
import lagwise.analysis.fit.internal.objective.Objective;
import lagwise.analysis.fit.internal.objective.ObservedSeries;
import lagwise.analysis.internal.sampling.SplitMix64;
import lagwise.diagnostics.Diagnostic;
import lagwise.solver.Status;
import org.hipparchus.random.RandomDataGenerator;
import org.hipparchus.random.Well512a;

/**
 * Adaptive MCMC for a fit's posterior. Tempered SMC first locates the posterior mass, and
 * Metropolis-Hastings chains start there and at the search's optima. They run in ever longer
 * rounds, each with a proposal fitted to the round before, until one passes the convergence
 * diagnostics. The draws come from that round alone, during which nothing adapts.
 */
public final class PosteriorSampler {
  /**
   * What the sampler found.
   *
   * @param objective how the draws were solved, with the counts of all the sampler's solves
   * @param values each draw's free values
   * @param noises each draw's noise in each series
   */
  public record Draws(
      Objective objective,
      List<double[]> values,
      List<List<Noise>> noises,
      List<Convergence> convergence,
      List<Diagnostic> warnings) {}

  private static final int MIN_CHAINS = 32;
  private static final int MAX_CHAINS = 1024;
  private static final int PARTICLES_PER_CHAIN = 8;
  private static final int PARTICLES_PER_AXIS = 128;
  private static final int MAX_PARTICLES = 16_384;
  private static final int FIRST_GENERATIONS = 32;
  private static final int MAX_GENERATIONS = 4096;
  private static final double MAX_GROWTH = 2.5;
  private static final int PROPOSAL_SAMPLE_SIZE = 4096;

  /** An optimum whose deviance exceeds the best by this much has negligible mass. */
  private static final double NEGLIGIBLE_DEVIANCE = 100;

  /** Errors in the deviance that differ by no more than this change the density by at most 5%. */
  private static final double MAX_DEVIANCE_ERROR = 0.1;

  private final PosteriorDensity coarse;
  private final PosteriorDensity fine;
  private final List<String> names = new ArrayList<>();
  private final int chainCount;
  private final Random random;
  private final List<double[]> modes = new ArrayList<>();
  private final List<MultivariateT> modeComponents = new ArrayList<>();
  private final Candidate best;

  /** Prepares to sample, given the search's objective and its optima, best first. */
  public PosteriorSampler(
      Objective search, List<ObservedSeries> data, List<Candidate> optima, int chains, long seed) {
    Map<Status, Long> solves = new EnumMap<>(Status.class);
    coarse = new PosteriorDensity(search.countingIn(solves));
    fine = new PosteriorDensity(search.tightened().countingIn(solves));
    chainCount = Math.max(MIN_CHAINS, Math.min(MAX_CHAINS, chains));
    random = new Random(SplitMix64.of(2, seed));
    names.addAll(search.names());
    List<NoiseGroup> groups = search.likelihood().groups();
    for (int g = 0; g < groups.size(); g++) {
      if (groups.get(g).hasShape()) {
        String shape = groups.get(g).loss == Loss.COMBINED ? "the proportional share" : "k";
        names.add(shape + " of '" + data.get(g).expression() + "'");
      }
    }
    best = optima.get(0);
    optima.stream()
        .filter(one -> one.deviance() < best.deviance() + NEGLIGIBLE_DEVIANCE)
        .forEach(this::addMode);
  }

  public Draws run(int count) {
    List<double[]> sample = runSmc();
    // These components stay in every proposal, so a small mode survives a round without visits.
    MixtureFit.of(sample).components().forEach(one -> modeComponents.add(one.distribution()));
    double[][] starts = starts(sample);
    PosteriorDensity target = isCoarseAccurate(starts) ? coarse : fine;
    SamplingRound round = converge(target, starts, sample, count);
    List<Candidate> draws = round.thinned(count);
    List<List<Noise>> noises = noises(target, draws);

    Objective objective = target.objective();
    List<double[]> values = points(draws).stream().map(objective::values).toList();
    // The counts are copied, so that they leave out the solve that the warnings make.
    Objective used = objective.countingIn(new EnumMap<>(objective.statuses()));
    return new Draws(used, values, noises, round.convergence, round.warnings(objective, best));
  }

  /** Returns SMC particles. Many modes get a second, larger run, so that none dies out. */
  private List<double[]> runSmc() {
    int size = Math.max(PARTICLES_PER_CHAIN * chainCount, PARTICLES_PER_AXIS * names.size());
    List<double[]> sample =
        new ArrayList<>(points(TemperedSmc.FAST.run(coarse, size, modeComponents, random)));
    if (sample.isEmpty()) {
      return modes;
    }
    int wanted = Math.min(MAX_PARTICLES, size / 4 * MixtureFit.of(sample).components().size());
    if (wanted > size) {
      sample.addAll(points(TemperedSmc.THOROUGH.run(coarse, wanted, modeComponents, random)));
    }
    Collections.shuffle(sample, random);
    return sample;
  }

  private void addMode(Candidate optimum) {
    double[] mode = fine.withShapes(optimum.point());
    if (modeComponents.stream()
        .allMatch(one -> one.squaredDistance(mode, new double[mode.length]) > 1)) {
      modes.add(mode);
      modeComponents.add(fine.laplaceApproximation(mode));
    }
  }

  /** A quarter start on optima, so that R-hat shows a mode that chains cannot enter or leave. */
  private double[][] starts(List<double[]> sample) {
    return IntStream.range(0, chainCount)
        .mapToObj(i -> i % 4 == 0 ? modes.get(i / 4 % modes.size()) : sample.get(i % sample.size()))
        .toArray(double[][]::new);
  }

  /** Returns whether the search's own tolerances, which are faster, give the same posterior. */
  private boolean isCoarseAccurate(double[][] points) {
    Candidate[] fast = coarse.evaluateAll(points);
    Candidate[] exact = fine.evaluateAll(points);
    DoubleSummaryStatistics errors =
        IntStream.range(0, points.length)
            .mapToDouble(i -> fast[i].deviance() - exact[i].deviance())
            .summaryStatistics();
    return errors.getMax() - errors.getMin() < MAX_DEVIANCE_ERROR;
  }

  private SamplingRound converge(
      PosteriorDensity target, double[][] starts, List<double[]> firstSample, int count) {
    Candidate[] evaluated = target.evaluateAll(starts);
    // The first start is the best fit, which is known to solve.
    List<Candidate> members =
        Arrays.stream(evaluated).map(c -> c.failed() ? evaluated[0] : c).toList();
    List<double[]> sample = firstSample;
    long maxGenerations = MAX_GENERATIONS + 20L * count / chainCount;
    int generations = FIRST_GENERATIONS;
    while (true) {
      MetropolisChains chains = new MetropolisChains(target, members, random);
      MixtureProposal proposal = new MixtureProposal(sample, modeComponents);
      SamplingRound round = new SamplingRound(chains, proposal, generations, count, names);
      // The first round is only warm-up.
      boolean hasConverged =
          generations > FIRST_GENERATIONS && round.shortfall() <= 1 && !round.hasUndersampledMode();
      if (hasConverged || generations == maxGenerations) {
        return round;
      }
      members = chains.states();
      sample = points(round.thinned(PROPOSAL_SAMPLE_SIZE));
      // Better proposals often make up a large shortfall, so a very long round is not tried early.
      double growth = Math.max(1.5, Math.min(MAX_GROWTH, 1.2 * round.shortfall()));
      generations = (int) Math.min((double) maxGenerations, generations * growth);
    }
  }

  /** Draws the noise for each draw. A normal variance was integrated out while sampling. */
  private List<List<Noise>> noises(PosteriorDensity target, List<Candidate> draws) {
    long key = random.nextLong();
    Noise[][] noises = new Noise[draws.size()][];
    Objective objective = target.objective();
    objective.run(
        points(draws).toArray(double[][]::new),
        (i, means) -> {
          double[] shapes = target.shapes(draws.get(i).point());
          var generator = RandomDataGenerator.of(new Well512a(SplitMix64.of(key, i)));
          noises[i] =
              objective.likelihood().drawNoise(means, shapes, generator).toArray(Noise[]::new);
        });
    return Arrays.stream(noises).map(List::of).toList();
  }

  private static List<double[]> points(List<Candidate> members) {
    return members.stream().map(Candidate::point).toList();
  }
}
