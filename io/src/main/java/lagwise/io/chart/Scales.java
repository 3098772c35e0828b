package lagwise.io.chart;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.io.chart.Mark.Style;
import lagwise.io.internal.drawing.Text;

/** Settles the ranges of a chart's axes and colours, and says what they leave out. */
final class Scales {
  private static final double MAX_DAYS = 3e6;

  final Chart chart;
  final Extent xs;
  final Extent ys;
  final Extent colours = new Extent(false);
  final List<Mark> marks;

  /** Remarks that are printed under the chart's title. */
  final List<String> notes = new ArrayList<>();

  final List<Diagnostic> diagnostics = new ArrayList<>();

  Scales(Chart chart, boolean showsAll) {
    this.chart = chart;
    if (!chart.note.isEmpty()) {
      notes.add(chart.note);
    }
    xs = extent(chart.x, Mark::xs, "horizontal");
    ys = chart.categories.isEmpty() ? extent(chart.y, Mark::ys, "vertical") : categories();
    boolean hasLevels = xs.hasLevels() || ys.hasLevels();
    marks = hasLevels ? chart.marks.stream().flatMap(Scales::unjoined).toList() : chart.marks;
    if (!showsAll && !ys.isLog() && marks.stream().allMatch(Scales::mayLeaveTheFrame)) {
      limitVerticalAxis();
    }
    marks.forEach(mark -> mark.cover(xs, ys));
    xs.padded(0.03, !chart.categories.isEmpty());
    ys.padded(0.04, marks.stream().anyMatch(Mark.Histogram.class::isInstance));
    heat().ifPresent(heat -> settleColours(heat, showsAll));
  }

  Optional<Mark.Heat> heat() {
    return marks.stream()
        .filter(Mark.Heat.class::isInstance)
        .map(Mark.Heat.class::cast)
        .findFirst();
  }

  boolean showsDates() {
    return chart.x.origin() != null
        && !xs.isLog()
        && !xs.hasLevels()
        && Math.max(-xs.min(), xs.max()) < MAX_DAYS;
  }

  String xLabel() {
    return showsDates() && chart.x.isLabelOfDays() ? "date" : chart.x.label();
  }

  private Extent categories() {
    if (chart.y.log()) {
      diagnostics.add(
          Code.AXIS_NOT_LOGARITHMIC.of(
              "the {axis} axis lists names, so it cannot be logarithmic", "vertical"));
    }
    return new Extent(false);
  }

  private Extent extent(AxisPlan plan, Function<Mark, List<double[]>> data, String side) {
    boolean log = plan.log() && suitsLogarithms(plan, data, side);
    if (!log && !plan.levels().isEmpty()) {
      return new Extent(plan.levels());
    }
    Extent extent = new Extent(log);
    if (!plan.range().isEmpty()) {
      extent.fix(plan.range().get(0), plan.range().get(1));
    }
    return extent;
  }

  private boolean suitsLogarithms(AxisPlan plan, Function<Mark, List<double[]>> data, String side) {
    List<double[]> all = chart.marks.stream().flatMap(mark -> data.apply(mark).stream()).toList();
    DoubleSummaryStatistics values = finite(all).summaryStatistics();
    Message axis =
        plan.label().isEmpty()
            ? Message.of("the {axis} axis", side)
            : Message.of("the {axis} axis '{label}'", side, Text.clean(plan.label()));
    if (values.getCount() > 0 && values.getMax() <= 0) {
      diagnostics.add(
          Code.AXIS_NOT_LOGARITHMIC.of(
              "{} has no positive value, so it is linear and not logarithmic", axis));
      return false;
    }
    if (values.getMin() <= 0) {
      String lost = values.getMin() < 0 ? "values of 0 or less" : "values of 0";
      diagnostics.add(
          Code.LEFT_OFF_LOG_AXIS.of("{} is logarithmic, so its {} are left out", axis, lost));
      // A curve that starts from zero is seen to do so.
      if (values.getMin() < 0 || chart.marks.stream().anyMatch(mark -> !isCurve(mark))) {
        notes.add(lost + " are left out");
      }
    }
    return true;
  }

  private static boolean isCurve(Mark mark) {
    return mark instanceof Mark.Band || (mark instanceof Mark.Series && !mark.isSampled());
  }

  private static boolean mayLeaveTheFrame(Mark mark) {
    return isCurve(mark) || mark.isSampled() || mark instanceof Mark.Rule;
  }

  /** Nothing is known between two levels, so nothing is drawn there. */
  private static Stream<Mark> unjoined(Mark mark) {
    if (mark instanceof Mark.Series line && line.style() == Style.JOINED) {
      return Stream.of(
          new Mark.Series(line.label(), line.colour(), Style.POINTS, line.x(), line.y()));
    }
    boolean isContour = mark instanceof Mark.Series line && line.style() == Style.CONTOUR;
    return isContour || mark instanceof Mark.Band ? Stream.empty() : Stream.of(mark);
  }

  private void limitVerticalAxis() {
    List<double[]> points = new ArrayList<>();
    List<double[]> lines = new ArrayList<>();
    marks.forEach(mark -> (mark.isSampled() ? points : lines).addAll(mark.ys()));
    double[] limits = Divergence.limits(points, lines);
    if (limits.length > 0) {
      Extent rest = new Extent(false);
      rest.include(limits);
      marks.stream()
          .filter(Mark.Rule.class::isInstance)
          .forEach(rule -> rule.cover(new Extent(false), rest));
      rest.padded(0.04, false);
      ys.fix(rest.min(), rest.max());
      lines.addAll(points);
      tellOffScale(chart.y.label(), lines, ys);
    }
  }

  private void settleColours(Mark.Heat heat, boolean showsAll) {
    List<double[]> cells = List.of(heat.z());
    colours.include(showsAll ? finite(cells).toArray() : Outliers.without(finite(cells)));
    colours.include(heat.covered());
    if (heat.centred()) {
      colours.include(-colours.min(), -colours.max());
    }
    tellOffScale(heat.quantity(), cells, colours.tight());
  }

  private void tellOffScale(String quantity, List<double[]> data, Extent shown) {
    DoubleSummaryStatistics values = finite(data).summaryStatistics();
    List<String> ends = new ArrayList<>();

    if (values.getMax() > shown.max()) {
      ends.add("up to " + TickLabels.rounded(values.getMax(), 2));
    }
    if (values.getMin() < shown.min()) {

      ends.add("down to " + TickLabels.rounded(values.getMin(), 2));
    }
    if (!ends.isEmpty()) {
      String range = String.join(" and ", ends);
      notes.add("off scale: values " + range);
      diagnostics.add(
          Code.OFF_SCALE.of(
              "'{label}' has values {}, which are off scale so as not to flatten the rest; {} shows them",
              Text.clean(quantity),
              TickLabels.inAscii(range),
              Setting.FULL_RANGE));
    }
  }

  private static DoubleStream finite(List<double[]> data) {
    return data.stream().flatMapToDouble(Arrays::stream).filter(Double::isFinite);
  }
}
