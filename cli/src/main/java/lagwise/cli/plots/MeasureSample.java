package lagwise.cli.plots;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import lagwise.analysis.Member;
import lagwise.analysis.MemberCollector;

/** Keeps members' inputs and measures for a plot: all of them, or a bounded random share. */
final class MeasureSample implements MemberCollector<List<MeasureSample.Kept>> {
  private static final int MAX_VALUES = 1 << 20;

  /** SplitMix64's increment. Adding n of them to a seed skips to the n-th random number. */
  private static final long GOLDEN_GAMMA = 0x9e3779b97f4a7c15L;

  /** A member's inputs and then its measures. It stays while its lot is at least the threshold. */
  static final class Kept {
    private final int lot;
    private final int group;
    private final double[] values;

    Kept(int lot, int group, double[] values) {
      this.group = group;
      this.lot = lot;
      this.values = values;
    }
  }

  private final int inputs;
  private final int width;
  private final List<Kept> kept = new ArrayList<>();
  private final AtomicInteger threshold = new AtomicInteger();

  MeasureSample(int inputs, int measures) {
    this.inputs = inputs;
    width = inputs + measures;
  }

  @Override
  public List<Kept> newPart() {
    return new ArrayList<>();
  }

  @Override
  public void add(List<Kept> part, Member member) {
    int lot =
        Long.numberOfLeadingZeros(
            new SplittableRandom(1 + member.number() * GOLDEN_GAMMA).nextLong());
    if (lot >= threshold.get()) {
      double[] values = new double[width];
      Arrays.setAll(values, i -> i < inputs ? member.input(i) : member.measure(i - inputs));
      part.add(new Kept(lot, member.group(), values));
    }
  }

  @Override
  public void merge(List<Kept> part) {
    part.stream().filter(member -> member.lot >= threshold.get()).forEach(kept::add);
    part.clear();
    // An object costs about as much as five values.
    while (kept.size() > 2 * MAX_VALUES / (width + 5)) {
      int lowest = threshold.incrementAndGet();
      kept.removeIf(member -> member.lot < lowest);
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
