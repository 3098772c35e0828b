package lagwise.analysis.internal.statistics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import lagwise.analysis.Statistics;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class CellStatisticsTest {
  enum Shape {
    NORMAL,
    TINY_SPREAD,
    OUTLIERS,
    DECADES,
    TIES,
    ATOM_AND_TAIL,
    EXTREMES;

    double draw(Random random) {
      return switch (this) {
        case NORMAL -> random.nextGaussian();
        case TINY_SPREAD -> 0.998 + 1e-13 * random.nextDouble();
        case OUTLIERS -> (random.nextInt(50) == 0 ? 1e300 : 1) * random.nextGaussian();
        case DECADES -> Math.pow(10, 600 * random.nextDouble() - 300);
        case TIES -> random.nextInt(3);
        case ATOM_AND_TAIL -> Math.max(0, random.nextGaussian());
        case EXTREMES -> Double.MAX_VALUE * (2 * random.nextDouble() - 1);
      };
    }
  }

  enum Arrival {
    SHUFFLED,
    ASCENDING,
    DESCENDING,
    CLOSING_IN,
    SAWTOOTH;

    double[] arrange(double[] shuffled, double[] sorted) {
      int n = sorted.length;
      return IntStream.range(0, n)
          .mapToDouble(
              i ->
                  switch (this) {
                    case SHUFFLED -> shuffled[i];
                    case ASCENDING -> sorted[i];
                    case DESCENDING -> sorted[n - 1 - i];
                    case CLOSING_IN -> sorted[i % 2 == 0 ? i / 2 : n - 1 - i / 2];
                    case SAWTOOTH -> sorted[i % (n / 10) * 10 + i / (n / 10)];
                  })
          .toArray();
    }
  }

  @Property(tries = 70, seed = "1")
  void ranksAreWithinHalfAPercentInBoundedSpace(
      @ForAll Shape shape,
      @ForAll Arrival arrival,
      @ForAll @IntRange(min = 300, max = 12_000) int tens) {
    Random random = new Random(tens);
    double[] drawn = IntStream.range(0, 10 * tens).mapToDouble(i -> shape.draw(random)).toArray();
    double[] sorted = drawn.clone();
    Arrays.sort(sorted);
    double[] values = arrival.arrange(drawn, sorted);
    RankSketch sketch = new RankSketch();
    RankSketch.Workspace work = new RankSketch.Workspace(2048);
    for (int from = 0; from < values.length; from += 2048) {
      double[] block = Arrays.copyOfRange(values, from, Math.min(values.length, from + 2048));
      sketch.add(block, block.length, CellStatistics.RANK_ERROR, work);
      assertThat(sketch.size()).isLessThan(2000);
    }
    int last = sorted.length - 1;
    for (int percent = 1; percent < 100; percent++) {
      double p = percent / 100.0;
      assertThat(sketch.quantile(p))
          .isBetween(
              sorted[(int) ((p - 0.005) * last)], sorted[(int) Math.ceil((p + 0.005) * last)]);
    }
    assertThat(sketch.quantile(0)).isEqualTo(sorted[0]);
    assertThat(sketch.quantile(1)).isEqualTo(sorted[last]);
  }

  @Test
  void smallSamplesAreExactAndCountWhatIsUndefined() {
    assertThat(of(4, Double.NaN, 0, 16, 8, Double.POSITIVE_INFINITY, 12))
        .usingRecursiveComparison()
        .withEqualsForType((a, b) -> Math.abs(a - b) < 1e-14, Double.class)
        .isEqualTo(new Statistics(5, 2, 8, Math.sqrt(40), 0, 0.8, 4, 8, 12, 15.2, 16));
    assertThat(of(3).sd()).isNaN();
    assertThat(of(Double.NaN).q50()).isNaN();
  }

  // 0, 1, ..., n - 1 have mean (n - 1) / 2 and sample variance n (n + 1) / 12.
  @Test
  void momentsSurviveAnyScaleAndOffset() {
    int n = 50_000;
    double sd = Math.sqrt(n * (n + 1.0) / 12);
    for (double scale : new double[] {1, 1e300, 1e-300}) {
      Statistics scaled = of(IntStream.range(0, n).mapToDouble(i -> i * scale).toArray());
      assertThat(scaled.mean() / scale).isCloseTo((n - 1) / 2.0, within(1e-8));
      assertThat(scaled.sd() / scale).isCloseTo(sd, within(1e-8));
    }
    assertThat(of(IntStream.range(0, n).mapToDouble(i -> 1e12 + i).toArray()).sd())
        .isCloseTo(sd, within(1e-4));
    Statistics constant = of(IntStream.range(0, n).mapToDouble(i -> 0.1).toArray());
    assertThat(List.of(constant.mean(), constant.sd())).containsExactly(0.1, 0.0);
  }

  @Test
  void threadsAndBatchesDoNotChangeTheBits() {
    assertThat(ofMany(4, 125)).isEqualTo(ofMany(1, 40_000));
  }

  private static List<Statistics> ofMany(int threads, int batch) {
    try (CellStatistics cells = new CellStatistics(16, 40_000, threads)) {
      for (int first = 0; first < 40_000; first += batch) {
        int offset = first;
        double[] values = new double[16 * batch];
        Arrays.setAll(
            values, i -> Math.sin((offset + i % batch) * (double) (1 + (int) (i / batch))));
        cells.add(values, batch);
      }
      return cells.finish(new long[16]);
    }
  }

  private static Statistics of(double... values) {
    try (CellStatistics cells = new CellStatistics(1, values.length, 1)) {
      cells.add(values, values.length);
      return cells.finish(new long[] {values.length}).get(0);
    }
  }
}
