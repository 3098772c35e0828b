package lagwise.analysis.internal.statistics;

import static lagwise.analysis.internal.statistics.ReplicateError.CRITICAL_VALUE;
import static lagwise.analysis.internal.statistics.ReplicateError.REPLICATES;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import lagwise.analysis.internal.sampling.SplitMix64;

/**
 * The sampling errors of one quantity's mean and chosen quantiles. The members belong to the
 * replicates in turn. The errors are those of the last {@link #endRound}.
 */
public final class Replicates {
  /** With fewer values than this beyond a quantile, its error is not known. */
  private static final int MIN_IN_TAIL = 10;

  /**
   * A gap between neighbouring values is a step if it is this fraction of the middle 90%'s range.
   */
  private static final double MIN_STEP = 0.2;

  /**
   * What all quantities of a run share.
   *
   * @param probabilities of the chosen quantiles, in ascending order
   * @param isPooled whether a group has several rows, grid points or list values
   * @param isRandom whether the draws are independent
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Plan(double[] probabilities, boolean isPooled, boolean isRandom) {
    /** Returns about how much memory each quantity takes. */
    long bytes() {
      return REPLICATES * (64 + 1200L * probabilities.length);
    }
  }

  /** A quantile and its standard error, which is NaN if too few values lie beyond it. */
  public record Quantile(double probability, double value, double standardError) {}

  /** Scratch space that all the quantities on one thread share. */
  static final class Workspace {
    private final TargetedSketch.Workspace sketch = new TargetedSketch.Workspace();
    private final double[] values;

    Workspace(int blockSize) {
      values = new double[blockSize / REPLICATES];
    }
  }

  private final Plan plan;
  private final Moments pooled;
  private final Moments[] moments = new Moments[REPLICATES];
  private final TargetedSketch[] sketches;
  private final ReplicateError meanError = new ReplicateError();

  /** For each quantile, the errors in the fractions of the values below it and at most it. */
  private final ReplicateError[] rankErrors;

  private double min = Double.POSITIVE_INFINITY;
  private double max = Double.NEGATIVE_INFINITY;
  private double step = Double.NaN;
  private double standardError = Double.NaN;
  private List<Quantile> quantiles = List.of();

  /** Takes the moments to which the caller adds all the values. */
  Replicates(Plan plan, Moments pooled) {
    this.plan = plan;
    this.pooled = pooled;
    Arrays.setAll(moments, replicate -> new Moments());
    sketches = new TargetedSketch[plan.probabilities.length == 0 ? 0 : REPLICATES];
    Arrays.setAll(sketches, replicate -> new TargetedSketch(SplitMix64.of(0, replicate)));
    rankErrors = new ReplicateError[2 * plan.probabilities.length];
    Arrays.setAll(rankErrors, i -> new ReplicateError());
  }

  /** Adds a block that has as many values of each replicate. What is not finite is left out. */
  void add(double[] block, int length, Workspace work) {
    if (Double.isNaN(step)) {
      step = plan.isPooled ? 0 : largestStep(block, length);
    }
    for (int replicate = 0; replicate < REPLICATES && length > 0; replicate++) {
      int finite = 0;
      for (int i = replicate; i < length; i += REPLICATES) {
        double value = block[i];
        if (Double.isFinite(value)) {
          work.values[finite++] = value;
          min = value < min ? value : min;
          max = value > max ? value : max;
        }
      }
      moments[replicate].addFinite(work.values, finite);
      if (sketches.length > 0) {
        sketches[replicate].add(work.values, finite, plan.probabilities, work.sketch);
      }
    }
  }

  void endRound() {
    if (count() == 0) {
      quantiles =
          Arrays.stream(plan.probabilities)
              .mapToObj(probability -> new Quantile(probability, Double.NaN, Double.NaN))
              .toList();
      return;
    }
    // Replicates may lack different numbers of values, so this is the error of a ratio.
    double[] deviations = new double[REPLICATES];
    for (int replicate = 0; replicate < REPLICATES; replicate++) {
      Moments own = moments[replicate];
      double share = (double) own.count() / (double) count();
      deviations[replicate] = share == 0 ? 0 : share * (own.mean() - mean());
    }
    double jump = range() / (double) count();
    double ifIid = sd() / Math.sqrt((double) count());
    if (count() > 1) {
      standardError =
          plan.isRandom && !plan.isPooled
              ? meanError.update(deviations, jump, !isTwoValued(), ifIid)
              : meanError.update(deviations, jump, !isTwoValued());
      // All replicates may have the same number of members on each side of a step, and yet differ.
      standardError = Math.max(standardError, ReplicateError.ofUnseen(step / (double) count()));
    }
    List<DoubleUnaryOperator> parts = new ArrayList<>();
    Arrays.stream(sketches).forEach(sketch -> parts.add(sketch::countAtMost));
    OrderStatistics ranks = new OrderStatistics(count(), new double[] {min, max}, parts);
    quantiles = new ArrayList<>();
    for (int index = 0; index < plan.probabilities.length; index++) {
      quantiles.add(quantile(ranks, index));
    }
  }

  /** Gives a mean whose values are all equal the error of a jump that no member has shown. */
  public void allowForUnseen(double jump) {
    standardError = ReplicateError.ofUnseen(jump / (double) count());
  }

  public long count() {
    return pooled.count();
  }

  public double mean() {
    return pooled.mean();
  }

  public double sd() {
    return pooled.sd();
  }

  /** Returns the largest value minus the least, or 0 if there are none. */
  public double range() {
    return count() == 0 ? 0 : max - min;
  }

  /** Returns the largest distance of a value from a number, or 0 if there are none. */
  public double maxDistance(double number) {
    return count() == 0 ? 0 : Math.max(max - number, number - min);
  }

  /** Returns whether there are just two values, which is when Bhatia and Davis's bound is met. */
  public boolean isTwoValued() {
    double deviation = sd() * Math.sqrt(1 - 1.0 / (double) count());
    return range() > 0
        && deviation > (1 - 1e-6) * Math.sqrt(max - mean()) * Math.sqrt(mean() - min);
  }

  public double standardError() {
    return standardError;
  }

  /** Returns the skewness of the replicates' means. */
  public double skewness() {
    return meanError.skewness();
  }

  public List<Quantile> quantiles() {
    return quantiles;
  }

  /** Returns the height of the largest step among some values, or 0 if they seem continuous. */
  private static double largestStep(double[] block, int length) {
    double[] sorted = Arrays.stream(block, 0, length).filter(Double::isFinite).sorted().toArray();
    int first = sorted.length / 20;
    int last = sorted.length - 1 - first;
    double gap = 0;
    for (int i = first; i < last; i++) {
      gap = Math.max(gap, sorted[i + 1] - sorted[i]);
    }
    return gap > 0 && gap >= MIN_STEP * (sorted[last] - sorted[first]) ? gap : 0;
  }

  /** Maps the interval of a rank to one of values (Woodruff 1952), and takes its longer side. */
  private Quantile quantile(OrderStatistics ranks, int index) {
    double probability = plan.probabilities[index];
    double value = ranks.quantile(probability);
    double rankError =
        Math.max(
            rankError(Math.nextDown(value), rankErrors[2 * index]),
            rankError(value, rankErrors[2 * index + 1]));
    double halfWidth = CRITICAL_VALUE * rankError;
    double tail = Math.min(probability, 1 - probability);
    if (tail * (double) count() < MIN_IN_TAIL || halfWidth > tail) {
      return new Quantile(probability, value, Double.NaN);
    }
    double low = ranks.quantile(probability - halfWidth);
    double high = ranks.quantile(Math.min(1, probability + halfWidth));
    return new Quantile(probability, value, Math.max(value - low, high - value) / CRITICAL_VALUE);
  }

  private double rankError(double number, ReplicateError error) {
    double count = (double) count();
    double fraction = Arrays.stream(sketches).mapToLong(s -> s.countAtMost(number)).sum() / count;
    double[] deviations = new double[REPLICATES];
    Arrays.setAll(
        deviations,
        i -> (sketches[i].countAtMost(number) - fraction * (double) moments[i].count()) / count);
    return error.update(deviations, 1 / count, false);
  }
}
