package lagwise.analysis.internal.statistics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/**
 * Quantiles within a guaranteed distance in rank, whatever the values and their order. A {@link
 * Histogram} takes most values cheaply, and a {@link RankSketch} takes those that it refuses.
 *
 * <p>A value is in the end taken for another of its bucket, which moves no rank by more than one
 * bucket's count. Buckets may so use up to half of the distance, and the sketch has the rest.
 */
final class Quantiles {
  /** A histogram that refuses more than this share of a block no longer suits the values. */
  private static final double MAX_REFUSED = 0.25;

  /** New buckets cost a sort and memory, so the count must first grow by this factor. */
  private static final int GROWTH_BEFORE_RENEWAL = 8;

  /** A sketch of a few values stays finer than it must, which costs little. */
  private static final double LARGEST_GAP = 0.05;

  private static final int MAX_SAMPLED = 2048;

  private final RankSketch sketch = new RankSketch();

  /** Only the last takes values. */
  private final List<Histogram> histograms = new ArrayList<>();

  private long count;
  private long mayRenewAt;
  private boolean suits;

  /**
   * Adds finite values, and overwrites them.
   *
   * @param rankError as a share of all values; at 0 nothing is lost
   */
  void add(double[] values, int length, double rankError, RankSketch.Workspace work) {
    if (length == 0) {
      return;
    }
    count += length;
    if (!suits && rankError > 0 && count >= mayRenewAt) {
      Histogram.suiting(sortedSample(values, length)).ifPresent(histograms::add);
      mayRenewAt = GROWTH_BEFORE_RENEWAL * count;
    }
    int refused =
        histograms.isEmpty()
            ? length
            : histograms.get(histograms.size() - 1).add(values, length, rankError / 2);
    suits = refused <= MAX_REFUSED * length;
    long room = (long) (rankError * (double) count);
    for (int i = 0; i < histograms.size(); i++) {
      room -= histograms.get(i).room();
    }
    room = Math.min(room, (long) (LARGEST_GAP * (double) (sketch.count() + refused)));
    sketch.add(values, refused, room, work);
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
    List<DoubleUnaryOperator> parts = new ArrayList<>(List.of(sketch.distribution()));
    histograms.forEach(histogram -> parts.add(histogram.distribution()));
    return new OrderStatistics(count, sketch.marks(), parts);
  }

  /** Returns how many marks the sketch has, which is what could grow. */
  int size() {
    return sketch.size();
  }
}
