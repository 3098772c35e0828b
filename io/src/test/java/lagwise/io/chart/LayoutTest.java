package lagwise.io.chart;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.List;
import java.util.regex.Pattern;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.io.OutputException;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Reads the positions of legends, labels and frames from the SVG. */
class LayoutTest {
  private static final double[] X = {0, 1, 2};
  private static final Pattern TEXT =
      Pattern.compile("<text x=\"(\\S+)\" y=\"(\\S+)\"([^>]*)textLength=\"(\\S+)\"[^>]*>([^<]*)<");

  /** A closed path that is stroked, from the top left corner of a plot area. */
  private static final Pattern FRAME = Pattern.compile("d=\"m([\\d.]+) [^\"]*z\" fill=\"none\"");

  private record Label(String text, double x, double y, double width, boolean isRotated) {}

  @BeforeAll
  static void needsFonts() {
    try {
      assertThat(Figure.of(lines().build()).svg()).startsWith("<svg");
    } catch (OutputException e) {
      assumeTrue(e.kind() != OutputException.Kind.NO_FONTS, e.getMessage());
      throw e;
    }
  }

  @Test
  void panelsWithTheSameSeriesShareOneLegend() {
    Chart chart = lines("north", "south").build();

    assertThat(texts(Figure.grid(2, List.of(chart, chart))))
        .containsOnlyOnce("north", "south", "(a)", "(b)");
  }

  @Test
  void panelsThatColourASeriesDifferentlyHaveTheirOwnLegends() {
    List<Chart> charts = List.of(lines("north", "south").build(), lines("south", "north").build());

    assertThat(texts(Figure.grid(2, charts))).filteredOn("north"::equals).hasSize(2);
  }

  @Test
  void aLegendThatIsTooLongCountsWhatItLeavesOut() {
    Chart.Builder chart = lines();
    for (int i = 0; i < 60; i++) {
      chart.line("series " + i, X, X);
    }

    List<String> texts = texts(Figure.of(chart.build()).withSize(400, 300));

    long shown = texts.stream().filter(text -> text.startsWith("series ")).count();
    assertThat(shown).isPositive();
    assertThat(texts).contains("+" + (60 - shown) + " more");
  }

  @Test
  void longTextStaysInsideTheFigure() {
    String words = "a rather long text ".repeat(20);
    Chart chart = Chart.builder(words, words).title(words).note(words).line(words, X, X).build();

    assertThat(labels(Figure.of(chart).withSize(400, 300)))
        .filteredOn(label -> !label.isRotated)
        .isNotEmpty()
        .allSatisfy(
            label -> {
              assertThat(label.x).isBetween(0.0, 400 - label.width);
              assertThat(label.y).isBetween(0.0, 300.0);
            });
  }

  @Test
  void thePlotsOfAColumnAreAlignedWhateverTheWidthOfTheirTicks() {
    Chart wide = lines().line("", X, new double[] {1e5, 2e5, 3e5}).build();
    String svg = Figure.grid(1, List.of(lines("").build(), wide)).svg();

    List<String> lefts = FRAME.matcher(svg).results().map(frame -> frame.group(1)).toList();

    assertThat(lefts).hasSize(2).containsOnly(lefts.get(0));
  }

  @Test
  void aNewAxisLabelMovesTheOldOnesToTheTitles() {
    List<Chart> charts = List.of(Chart.builder("t", "S").build(), Chart.builder("t", "I").build());

    List<String> texts = texts(Figure.grid(2, charts).withYLabel("people"));

    assertThat(texts).containsOnlyOnce("S", "I").filteredOn("people"::equals).hasSize(2);
  }

  @Test
  void aCompanionChartKeepsAnAxisOfItsOwn() {
    Chart residuals = Chart.builder("x", "residual").aside().build();
    Figure figure = Figure.grid(1, List.of(lines().build(), residuals));

    List<String> texts = texts(figure.withXLabel("day").withYLabel("cases"));

    assertThat(texts).containsOnlyOnce("cases", "residual").doesNotContain("x", "y");
  }

  @Test
  void aTinyFigureIsReportedAsUnreadable() {
    Figure figure = Figure.of(lines("a").build());

    assertThat(figure.withPrintSize(85, 60).diagnostics()).isEmpty();
    assertThat(figure.withSize(100, 100).diagnostics())
        .extracting(Diagnostic::code)
        .containsExactly(Code.TEXT_TOO_SMALL);
  }

  private static Chart.Builder lines(String... labels) {
    Chart.Builder chart = Chart.builder("x", "y");
    for (String label : labels) {
      chart.line(label, X, X);
    }
    return chart;
  }

  private static List<String> texts(Figure figure) {
    return labels(figure).stream().map(Label::text).toList();
  }

  private static List<Label> labels(Figure figure) {
    return TEXT.matcher(figure.svg())
        .results()
        .map(
            text ->
                new Label(
                    text.group(5),
                    Double.parseDouble(text.group(1)),
                    Double.parseDouble(text.group(2)),
                    Double.parseDouble(text.group(4)),
                    text.group(3).contains("rotate")))
        .toList();
  }
}
