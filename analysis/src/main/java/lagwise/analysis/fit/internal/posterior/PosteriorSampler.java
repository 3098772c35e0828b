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
import lagwise.analysis.fit.internal.objective.Candidate;
import lagwise.analysis.fit.internal.objective.Objective;
import lagwise.analysis.fit.internal.objective.ObservedSeries;
import lagwise.analysis.internal.sampling.Hash;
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
  private static final int MIN_CHAINS = 32;
  private static final int MAX_CHAINS = 1024;
  private static final int TEMPERED_PER_CHAIN = 8;
  private static final int TEMPERED_PER_AXIS = 128;
  private static final int MAX_TEMPERED = 16_384;
  private static final int FIRST_GENERATIONS = 32;
  private static final int MAX_GENERATIONS = 4096;
  private static final double MAX_GROWTH = 2.5;
  private static final int CLOUD = 4096;

  /** An optimum whose deviance exceeds the best by this much has negligible mass. */
  private static final double HOPELESS = 100;

  /** Errors in the deviance that differ by no more than this change the density by at most 5%. */
  private static final double HARMLESS_ERROR = 0.1;

  private final Map<Status, Long> solves = new EnumMap<>(Status.class);
  private final Target rough;
  private final Target sharp;
  private final List<String> names = new ArrayList<>();
  private final int chainCount;
  private final Random random;
  private final List<double[]> peaks = new ArrayList<>();
  private final List<Bell> bells = new ArrayList<>();
  private final Candidate best;

  /** Prepares to sample, given the search's objective and its optima, best first. */
  public PosteriorSampler(
      Objective search, List<ObservedSeries> data, List<Candidate> optima, int chains, long seed) {
    rough = new Target(search.countingIn(solves));
    sharp = new Target(search.sharper().countingIn(solves));
    chainCount = Math.max(MIN_CHAINS, Math.min(MAX_CHAINS, chains));
    random = new Random(Hash.of(2, seed));
    names.addAll(search.names());
    data.stream()
        .limit(search.likelihood().sizeCount())
        .forEach(series -> names.add("k of '" + series.expression() + "'"));
    best = optima.get(0);
    optima.stream().filter(one -> one.score() < best.score() + HOPELESS).forEach(this::addPeak);
  }

  public Draws run(int count) {
    List<double[]> cloud = explore();
    // These components stay in every proposal, so a small mode survives a round without visits.
    Cover.of(cloud).patches().forEach(patch -> bells.add(patch.bell()));
    double[][] starts = starts(cloud);
    Target target = isRoughEnough(starts) ? rough : sharp;
    Round round = converge(target, starts, cloud, count);
    List<Candidate> draws = round.spaced(count);
    List<double[]> noises = noises(target, draws);

    return new Draws(
        names.subList(0, target.inputs()),
        points(draws).stream().map(target.objective()::values).toList(),
        noises,
        target.objective().settings(),
        round.convergence,
        Collections.unmodifiableMap(new EnumMap<>(solves)),
        DrawChecks.of(target.objective(), round, best));
  }

  /**
   * Returns the SMC particles. With many modes it runs again with more, lest some modes die out.
   */
  private List<double[]> explore() {
    int size = Math.max(TEMPERED_PER_CHAIN * chainCount, TEMPERED_PER_AXIS * names.size());
    List<double[]> cloud = new ArrayList<>(points(Tempering.BRISK.run(rough, size, bells, random)));
    if (cloud.isEmpty()) {
      return peaks;
    }
    int wanted = Math.min(MAX_TEMPERED, size / 4 * Cover.of(cloud).patches().size());
    if (wanted > size) {
      cloud.addAll(points(Tempering.CAREFUL.run(rough, wanted, bells, random)));
    }
    Collections.shuffle(cloud, random);
    return cloud;
  }

  private void addPeak(Candidate optimum) {
    double[] peak = sharp.withSizes(optimum.point());
    if (bells.stream().allMatch(bell -> bell.squaredDistance(peak, new double[peak.length]) > 1)) {
      peaks.add(peak);
      bells.add(sharp.bellAt(peak));
    }
  }

  /** A quarter start on optima, so that R-hat shows a mode that chains cannot enter or leave. */
  private double[][] starts(List<double[]> cloud) {
    return IntStream.range(0, chainCount)
        .mapToObj(i -> i % 4 == 0 ? peaks.get(i / 4 % peaks.size()) : cloud.get(i % cloud.size()))
        .toArray(double[][]::new);
  }

  /** Returns whether the search's own tolerances, which are faster, give the same posterior. */
  private boolean isRoughEnough(double[][] points) {
    Candidate[] fast = rough.scoreAll(points);
    Candidate[] exact = sharp.scoreAll(points);
    DoubleSummaryStatistics errors =
        IntStream.range(0, points.length)
            .mapToDouble(i -> fast[i].score() - exact[i].score())
            .summaryStatistics();
    return errors.getMax() - errors.getMin() < HARMLESS_ERROR;
  }

  private Round converge(Target target, double[][] starts, List<double[]> firstCloud, int count) {
    Candidate[] scored = target.scoreAll(starts);
    // The first start is the best fit, which is known to solve.
    List<Candidate> members = Arrays.stream(scored).map(c -> c.failed() ? scored[0] : c).toList();
    List<double[]> cloud = firstCloud;
    long most = MAX_GENERATIONS + 20L * count / chainCount;
    int generations = FIRST_GENERATIONS;
    while (true) {
      Chains chains = new Chains(target, members, random);
      Round round = new Round(chains, new Proposals(cloud, bells), generations, count, names);
      // The first round is only warm-up.
      boolean isGood =
          generations > FIRST_GENERATIONS && round.shortfall() <= 1 && !round.hasMetNeglectedMode();
      if (isGood || generations == most) {
        return round;
      }
      members = chains.members();
      cloud = points(round.spaced(CLOUD));
      // Better proposals often make up a large shortfall, so a very long round is not tried early.
      double growth = Math.max(1.5, Math.min(MAX_GROWTH, 1.2 * round.shortfall()));
      generations = (int) Math.min((double) most, generations * growth);
    }
  }

  /** Draws the noise for each draw. A normal variance was integrated out while sampling. */
  private List<double[]> noises(Target target, List<Candidate> draws) {
    long key = random.nextLong();
    double[][] noises = new double[draws.size()][];
    Objective objective = target.objective();
    objective.run(
        points(draws).toArray(double[][]::new),
        (i, means) -> {
          double[] sizes = target.sizes(draws.get(i).point());
          var generator = RandomDataGenerator.of(new Well512a(Hash.of(key, i)));
          noises[i] = objective.likelihood().drawNoise(means, sizes, generator);
        });
    return List.of(noises);
  }

  private static List<double[]> points(List<Candidate> members) {
    return members.stream().map(Candidate::point).toList();
  }
}
