package lagwise.analysis.internal.statistics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import lagwise.analysis.Statistics;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class CellStatisticsTest {
  enum Shape {
    NORMAL,
    TINY_SPREAD,
    FEW_NUMBERS_APART,
    SUBNORMAL,
    LONG_RIGHT_TAIL,
    LONG_LEFT_TAIL,
    TWO_CLUSTERS,
    OUTLIERS,
    DECADES,
    TIES,
    ATOM_AND_TAIL,
    EXTREMES;

    double draw(Random random) {
      return switch (this) {
        case NORMAL -> random.nextGaussian();
        case TINY_SPREAD -> 0.998 + 1e-13 * random.nextDouble();
        case FEW_NUMBERS_APART -> 1 + Math.ulp(0.5) * Math.rint(300 * random.nextGaussian());
        case SUBNORMAL -> Double.MIN_VALUE * (random.nextInt(5000) - 1000);
        case LONG_RIGHT_TAIL -> Math.exp(3 * random.nextGaussian());
        case LONG_LEFT_TAIL -> 1 - 1e-9 * Math.exp(3 * random.nextGaussian());
        case TWO_CLUSTERS -> random.nextInt(2) + 1e-6 * random.nextGaussian();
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

  @ParameterizedTest
  @EnumSource
  void ranksAreWithinHalfAPercentForEachShape(Shape shape) {
    for (Arrival arrival : Arrival.values()) {
      ranksAreWithinHalfAPercentInBoundedSpace(shape, arrival, 1000);
    }
  }

  @Property(tries = 300, seed = "1")
  @net.jqwik.api.Tag("slow")
  void ranksAreWithinHalfAPercentInBoundedSpace(
      @ForAll Shape shape,
      @ForAll Arrival arrival,
      @ForAll @IntRange(min = 300, max = 12_000) int tens) {
    Random random = new Random(tens);
    double[] drawn = IntStream.range(0, 10 * tens).mapToDouble(i -> shape.draw(random)).toArray();
    double[] sorted = drawn.clone();
    Arrays.sort(sorted);
    double[] values = arrival.arrange(drawn, sorted);
    Quantiles quantiles = new Quantiles();
    RankSketch.Workspace work = new RankSketch.Workspace(2048);
    for (int from = 0; from < values.length; from += 2048) {
      double[] block = Arrays.copyOfRange(values, from, Math.min(values.length, from + 2048));
      quantiles.add(block, block.length, CellStatistics.RANK_ERROR, work);
      assertThat(quantiles.finish().knots().length).isLessThan(2000);
    }
    OrderStatistics ranks = quantiles.finish();
    assertThat(ranks.count()).isEqualTo(values.length);
    int last = sorted.length - 1;
    for (int percent = 1; percent < 100; percent++) {
      double p = percent / 100.0;
      assertThat(ranks.quantile(p))
          .isBetween(
              sorted[(int) ((p - 0.005) * last)], sorted[(int) Math.ceil((p + 0.005) * last)]);
    }
    assertThat(ranks.quantile(0)).isEqualTo(sorted[0]);
    assertThat(ranks.quantile(1)).isEqualTo(sorted[last]);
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

  @Test
  void negativeZeroIsZero() {
    Statistics zeros = of(-0.0, -0.0, 0.0, -0.0);
    assertThat(List.of(zeros.mean(), zeros.min(), zeros.q50(), zeros.max())).containsOnly(0.0);
  }

  @Test
  void whatIsNotFiniteIsLeftOutWhereverItStands() {
    for (int size = 1; size <= 4; size++) {
      for (int index = 0; index < size; index++) {
        double[] values = new double[size];
        Arrays.fill(values, 3);
        values[index] = Double.NEGATIVE_INFINITY;
        assertThat(of(values).members()).isEqualTo(size - 1);
        assertThat(List.of(of(values).mean())).containsExactly(size == 1 ? Double.NaN : 3);
      }
    }
  }

  // The bound allows far more, but evenly spread values are found much nearer than a bucket's
  // width.
  @Test
  void quantilesInterpolateWithinBuckets() {
    int n = 200_000;
    double tenthOfABucket = n / 2048.0 / 10;
    Statistics even = of(IntStream.range(0, n).mapToDouble(i -> i * 123_607L % n - 5e4).toArray());
    assertThat(even.q05()).isCloseTo(0.05 * (n - 1) - 5e4, within(tenthOfABucket));
    assertThat(even.q50()).isCloseTo(0.5 * (n - 1) - 5e4, within(tenthOfABucket));
    assertThat(even.q95()).isCloseTo(0.95 * (n - 1) - 5e4, within(tenthOfABucket));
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

  // The speed of a summary rests on this: few values may be left to the sketch.
  @ParameterizedTest
  @EnumSource(names = {"NORMAL", "TINY_SPREAD", "LONG_RIGHT_TAIL", "LONG_LEFT_TAIL"})
  void bucketsTakeNearlyAllOfASmoothDistribution(Shape shape) {
    Random random = new Random(1);
    double[] first = DoubleStream.generate(() -> shape.draw(random)).limit(2048).sorted().toArray();
    double[] later = DoubleStream.generate(() -> shape.draw(random)).limit(100_000).toArray();
    Histogram histogram = Histogram.fittedTo(first).orElseThrow();
    assertThat(histogram.add(later, later.length, CellStatistics.RANK_ERROR / 2)).isLessThan(2000);
  }

  @Test
  void threadsDoNotChangeTheBits() {
    assertThat(ofMany(4)).isEqualTo(ofMany(1));
  }

  // Cell c of member m is 1000 c + m, except that every seventh member lacks its cell 3.
  @Test
  void eachCellGetsItsOwnValuesAcrossPagesAndBands() {
    int members = 101;
    try (CellStatistics cells = new CellStatistics(77, members, 2)) {
      double[] first = new double[members * 70];
      double[] second = new double[members * 7];
      Arrays.setAll(first, i -> i % 490 == 3 ? Double.NaN : 1000 * (i % 70) + (int) (i / 70));
      Arrays.setAll(second, i -> 1000 * (70 + i % 7) + (int) (i / 7));
      IntStream.range(0, members).forEach(member -> cells.add(member, first, 70, second));
      List<Statistics> found = cells.finish(new long[77], List.of());
      for (int cell = 0; cell < 77; cell++) {
        assertThat(found.get(cell).members()).isEqualTo(cell == 3 ? 86 : 101);
        assertThat(found.get(cell).min()).isEqualTo(1000 * cell + (cell == 3 ? 1 : 0));
        assertThat(found.get(cell).max()).isEqualTo(1000 * cell + 100);
      }
    }
  }

  private static List<Statistics> ofMany(int threads) {
    try (CellStatistics cells = new CellStatistics(50, 40_000, threads)) {
      double[] values = new double[50];
      for (int member = 0; member < 40_000; member++) {
        double angle = member;
        Arrays.setAll(values, cell -> Math.sin(angle * (1 + cell)));
        cells.add(0, values, values.length, new double[0]);
      }
      return cells.finish(new long[50], List.of());
    }
  }

  private static Statistics of(double... values) {
    try (CellStatistics cells = new CellStatistics(1, values.length, 1)) {
      IntStream.range(0, values.length)
          .forEach(member -> cells.add(member, values, 1, new double[0]));
      return cells.finish(new long[] {values.length}, List.of()).get(0);
    }
  }
}
