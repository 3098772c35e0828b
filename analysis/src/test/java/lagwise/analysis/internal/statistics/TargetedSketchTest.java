package lagwise.analysis.internal.statistics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class TargetedSketchTest {
  private static final int BLOCK = 64;

  @Property(tries = 30, seed = "1")
  void staysSmallAndErrsByLessThanSamplingDoes(
      @ForAll long seed,
      @ForAll @DoubleRange(min = 0.01, max = 0.99) double probability,
      @ForAll @IntRange(min = 1, max = 300) int blocks,
      @ForAll @IntRange(min = 2, max = 1_000_000) int distinct) {
    int count = blocks * BLOCK;
    double[] values =
        new SplittableRandom(seed).ints(count, 0, distinct).asDoubleStream().toArray();
    TargetedSketch sketch = sketch(seed, values, probability);
    double quantile = Math.floor(probability * distinct);
    long exact = Arrays.stream(values).filter(value -> value <= quantile).count();
    assertThat((double) sketch.countAtMost(quantile))
        .isCloseTo((double) exact, within(Math.sqrt(count) / 2));
    assertThat(sketch.countAtMost(distinct)).isEqualTo(count);
    assertThat(sketch.size()).isLessThan(100);
  }

  @Test
  void ranksAreUnbiasedEvenFarFromTheQuantile() {
    double[] values = new double[10 * BLOCK];
    Arrays.setAll(values, i -> i);
    Moments ranks = new Moments();
    for (int key = 0; key < 2000; key++) {
      ranks.add(sketch(key, values, 0.9).countAtMost(199));
    }
    assertThat(ranks.sd()).isGreaterThan(10);
    assertThat(ranks.mean()).isCloseTo(200, within(4 * ranks.sd() / Math.sqrt(2000)));
  }

  private static TargetedSketch sketch(long key, double[] values, double probability) {
    TargetedSketch sketch = new TargetedSketch(key);
    TargetedSketch.Workspace work = new TargetedSketch.Workspace();
    for (int start = 0; start < values.length; start += BLOCK) {
      double[] block = Arrays.copyOfRange(values, start, start + BLOCK);
      sketch.add(block, BLOCK, new double[] {probability}, work);
    }
    return sketch;
  }
}
