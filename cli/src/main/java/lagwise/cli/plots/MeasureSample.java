package lagwise.cli.plots;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import lagwise.analysis.Member;
import lagwise.analysis.MemberCollector;

/**
 * Keeps members' inputs and measures for a plot: all of them, or a random subsample of bounded
 * size. Each member gets a level, which is at least k with probability 2^-k. When the sample is
 * full, the lowest level is dropped, which about halves it.
 */
final class MeasureSample implements MemberCollector<List<MeasureSample.Entry>> {
  private static final int MAX_VALUES = 1 << 20;

  /** SplitMix64's increment. Adding n of them to a seed skips to the n-th random number. */
  private static final long GOLDEN_GAMMA = 0x9e3779b97f4a7c15L;

  /** A member, whose values are its inputs and then its measures. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Entry(int level, int group, double[] values) {}

  private final int inputs;
  private final int width;
  private final List<Entry> kept = new ArrayList<>();
  private final AtomicInteger minLevel = new AtomicInteger();

  MeasureSample(int inputs, int measures) {
    this.inputs = inputs;
    width = inputs + measures;
  }

  @Override
  public List<Entry> newPart() {
    return new ArrayList<>();
  }

  @Override
  public void add(List<Entry> part, Member member) {
    long random = new SplittableRandom(1 + member.number() * GOLDEN_GAMMA).nextLong();
    int level = Long.numberOfLeadingZeros(random);
    if (level >= minLevel.get()) {
      double[] values = new double[width];
      Arrays.setAll(values, i -> i < inputs ? member.input(i) : member.measure(i - inputs));
      part.add(new Entry(level, member.group(), values));
    }
  }

  @Override
  public void merge(List<Entry> part) {
    part.stream().filter(member -> member.level >= minLevel.get()).forEach(kept::add);
    part.clear();
    // An object costs about as much as five values.
    while (kept.size() > 2 * MAX_VALUES / (width + 5)) {
      int lowest = minLevel.incrementAndGet();
      kept.removeIf(member -> member.level < lowest);
    }
  }

  double[] input(int input, Layer layer) {
    return kept.stream()
        .filter(member -> layer.groups().contains(member.group))
        .mapToDouble(member -> member.values[input])
        .toArray();
  }

  double[] measure(int measure, Layer layer) {
    return input(inputs + measure, layer);
  }
}
