package lagwise.io.chart;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Syntax;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class ScalesTest {
  private static final double[] X = IntStream.range(0, 100).asDoubleStream().toArray();
  private static final int LETTER = 8;

  @Property(tries = 300, seed = "1")
  void tickLabelsNeverOverlap(
      @ForAll @IntRange(min = -30, max = 30) int size,
      @ForAll @IntRange(min = -8, max = 20) int spread,
      @ForAll @IntRange(min = 60, max = 900) int length,
      @ForAll boolean isLog) {
    double low = 1.234 * Math.pow(10, size);
    AxisRange axis = new AxisRange(isLog);
    axis.include(low, low * (1 + Math.pow(10, spread)));
    List<TickChooser.Tick> ticks =
        new TickChooser(axis.widenIfDegenerate(), length, text -> LETTER * text.length()).numbers();
    assertThat(ticks).isNotEmpty().extracting(TickChooser.Tick::label).doesNotHaveDuplicates();
    for (int i = 1; i < ticks.size(); i++) {
      double apart =
          length * (axis.fraction(ticks.get(i).value()) - axis.fraction(ticks.get(i - 1).value()));
      int letters = ticks.get(i).label().length() + ticks.get(i - 1).label().length();
      assertThat(apart).isGreaterThan(LETTER * letters / 2.0);
    }
  }

  @Test
  void oneDivergedPointIsOffScaleUnlessAllIsWanted() {
    double[] y = Arrays.stream(X).map(x -> x == 50 ? 1e12 : Math.sin(x)).toArray();
    Chart chart = Chart.builder("x", "y").points("", X, y).build();
    Scales usual = new Scales(chart, false);
    assertThat(usual.ys.max()).isBetween(1.0, 2.0);
    assertThat(usual.diagnostics).extracting(Diagnostic::code).containsExactly(Code.OFF_SCALE);
    assertThat(new Scales(chart, true).ys.max()).isGreaterThan(1e12);
  }

  @Test
  void anEpidemicsPeakIsNotTakenForDivergence() {
    double[] y = Arrays.stream(X).map(x -> 1e6 * Math.exp(-(x - 50) * (x - 50) / 8)).toArray();
    Scales scales = new Scales(Chart.builder("x", "y").line("", X, y).build(), false);
    assertThat(scales.ys.max()).isGreaterThan(1e6);
    assertThat(scales.diagnostics).isEmpty();
  }

  @Test
  void theWarningOfValuesOffScaleAdvisesTheFullRange() {
    double[] y = Arrays.stream(X).map(x -> x == 50 ? -2.5e12 : Math.sin(x)).toArray();

    Diagnostic warning =
        Figure.of(Chart.builder("x", "I").points("", X, y).build()).diagnostics().get(0);

    assertThat(warning.values()).containsEntry("label", "I");
    assertThat(warning.message().render(Syntax.COMMAND_LINE))
        .contains("down to -2.5e12")
        .endsWith("--full-range shows them");
  }

  @Test
  void aLogAxisLeavesOutZeroAndIsLinearWithoutAPositiveValue() {
    Scales withZero = new Scales(Chart.builder("x", "y").logY().line("", X, X).build(), false);
    Scales onlyZero =
        new Scales(Chart.builder("x", "y").logY().line("", X, new double[X.length]).build(), false);

    assertThat(withZero.ys.min()).isBetween(0.5, 1.0);
    assertThat(withZero.diagnostics)
        .extracting(Diagnostic::code)
        .containsExactly(Code.LEFT_OFF_LOG_AXIS);
    assertThat(onlyZero.ys.isLog()).isFalse();
    assertThat(onlyZero.diagnostics)
        .extracting(Diagnostic::code)
        .containsExactly(Code.AXIS_NOT_LOGARITHMIC);
  }

  @Test
  void aHistogramStandsOnZero() {
    Chart chart =
        Chart.builder("x", "y").histogram("", new double[] {0, 1, 2}, new double[] {5, 6}).build();

    assertThat(new Scales(chart, false).ys.min()).isZero();
  }

  @Test
  void theColoursOfASignMapAreCentredAtZero() {
    double[] two = {0, 1};
    Chart chart =
        Chart.builder("x", "y")
            .signMap("z", "", two, two, new double[][] {{-1, 0}, {2, 3}})
            .build();

    assertThat(new Scales(chart, false).colours.fraction(0)).isEqualTo(0.5);
  }
}
