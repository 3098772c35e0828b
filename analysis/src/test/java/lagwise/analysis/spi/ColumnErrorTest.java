package lagwise.analysis.spi;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ColumnErrorTest {
  private static ColumnError of(double[] values, double... reference) {
    return ColumnError.of(values.length, row -> values[row], row -> reference[row]);
  }

  @Test
  void findsTheFirstLargestErrorAndScalesItByTheReference() {
    ColumnError error = of(new double[] {1, -6, 4}, 1, -8, 2);

    assertThat(error).isEqualTo(new ColumnError(1, 2, 8));
    assertThat(error.relative()).isEqualTo(0.25);
    assertThat(of(new double[] {3}, 0).relative()).isEqualTo(3);
  }

  @Test
  void aMissingValueMatchesOnlyAnother() {
    assertThat(of(new double[] {Double.NaN, 1}, Double.NaN, 1)).isEqualTo(new ColumnError(0, 0, 1));
    assertThat(of(new double[] {1, Double.NaN}, 1, 1).error()).isInfinite();
  }
}
