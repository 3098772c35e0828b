package lagwise.analysis.internal.statistics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/**
 * Streaming quantiles with a guaranteed error in rank, whatever the values and their order. A
 * {@link Histogram} takes most values cheaply, and a {@link RankSketch} takes those that it
 * rejects.
 *
 * <p>A bucket forgets the order of its values, which moves no rank by more than the bucket's count.
 * The buckets may use half of the allowed error in this way, and the sketch has the rest.
 */
final class Quantiles {
  /** A histogram that rejects more than this fraction of a block no longer fits the values. */
  private static final double MAX_REJECTED_FRACTION = 0.25;

  /** New buckets cost a sort and memory, so the count must first grow by this factor. */
  private static final int GROWTH_BEFORE_REFIT = 8;

  /** Keeps a sketch of few values finer than the bound needs, which costs little. */
  private static final double MAX_GAP_FRACTION = 0.05;

  private static final int MAX_SAMPLED = 2048;

  private final RankSketch sketch = new RankSketch();

  /** Only the last takes values. */
  private final List<Histogram> histograms = new ArrayList<>();

  private long count;
  private long nextRefit;
  private boolean histogramFits;

  /**
   * Adds finite values, and overwrites them.
   *
   * @param rankError as a fraction of all values; at 0 nothing is lost
   */
  void add(double[] values, int length, double rankError, RankSketch.Workspace work) {
    if (length == 0) {
      return;
    }
    count += length;
    if (!histogramFits && rankError > 0 && count >= nextRefit) {
      Histogram.fittedTo(sortedSample(values, length)).ifPresent(histograms::add);
      nextRefit = GROWTH_BEFORE_REFIT * count;
    }
    int last = histograms.size() - 1;
    int rejected = last < 0 ? length : histograms.get(last).add(values, length, rankError / 2);
    histogramFits = rejected <= MAX_REJECTED_FRACTION * length;
    long maxGap = (long) (rankError * (double) count);
    for (int i = 0; i < histograms.size(); i++) {
      maxGap -= histograms.get(i).bucketCapacity();
    }
    maxGap = Math.min(maxGap, (long) (MAX_GAP_FRACTION * (double) (sketch.count() + rejected)));
    sketch.add(values, rejected, maxGap, work);
  }

  private static double[] sortedSample(double[] values, int length) {
    double[] sample = new double[Math.min(length, MAX_SAMPLED)];
    for (int i = 0; i < sample.length; i++) {
      sample[i] = values[(int) ((long) i * length / sample.length)];
    }
    Arrays.sort(sample);
    return sample;
  }

  /** Returns what is known of all the values. Nothing can be added afterwards. */
  OrderStatistics finish() {
    List<DoubleUnaryOperator> parts = new ArrayList<>(List.of(sketch.rankFunction()));
    histograms.forEach(histogram -> parts.add(histogram.rankFunction()));
    return new OrderStatistics(count, sketch.knots(), parts);
  }
}
