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

/** Computes the ranges of a chart's axes and colours, and reports the values left out. */
final class Scales {
  private static final double MAX_DAYS = 3e6;

  final Chart chart;
  final AxisRange xs;
  final AxisRange ys;
  final AxisRange colours = new AxisRange(false);
  final List<Mark> marks;

  /** Remarks that are printed under the chart's title. */
  final List<String> notes = new ArrayList<>();

  final List<Diagnostic> diagnostics = new ArrayList<>();

  Scales(Chart chart, boolean fullRange) {
    this.chart = chart;
    if (!chart.options.note().isEmpty()) {
      notes.add(chart.options.note());
    }
    xs = range(chart.x, Mark::xs, "horizontal");
    ys =
        chart.options.categories().isEmpty()
            ? range(chart.y, Mark::ys, "vertical")
            : categoryRange();
    Stream<Mark> all = chart.marks.stream();
    boolean hasLevels = xs.hasLevels() || ys.hasLevels();
    marks = (hasLevels ? all.flatMap(Scales::withoutInterpolation) : all).toList();
    if (!fullRange && !ys.isLog() && marks.stream().allMatch(Scales::mayBeClipped)) {
      limitVerticalAxis();
    }
    marks.forEach(mark -> mark.extendRanges(xs, ys));
    xs.pad(0.03, !chart.options.categories().isEmpty());
    ys.pad(0.04, marks.stream().anyMatch(Mark.Histogram.class::isInstance));
    heat().ifPresent(heat -> fitColourRange(heat, fullRange));
  }

  Optional<Mark.HeatMap> heat() {
    return marks.stream()
        .filter(Mark.HeatMap.class::isInstance)
        .map(Mark.HeatMap.class::cast)
        .findFirst();
  }

  boolean showsDates() {
    return chart.x.origin() != null
        && !xs.isLog()
        && !xs.hasLevels()
        && Math.max(-xs.min(), xs.max()) < MAX_DAYS;
  }

  String xLabel() {
    return showsDates() && chart.x.hasDefaultLabel() ? "date" : chart.x.label();
  }

  private AxisRange categoryRange() {
    if (chart.y.log()) {
      diagnostics.add(
          Code.AXIS_NOT_LOGARITHMIC.of(
              "the {axis} axis lists names, so it cannot be logarithmic", "vertical"));
    }
    return new AxisRange(false);
  }

  private AxisRange range(AxisSpec spec, Function<Mark, List<double[]>> data, String side) {
    boolean log = spec.log() && checkLogAxis(spec, data, side);
    if (!log && !spec.levels().isEmpty()) {
      return new AxisRange(spec.levels());
    }
    AxisRange range = new AxisRange(log);
    if (!spec.range().isEmpty()) {
      range.fix(spec.range().get(0), spec.range().get(1));
    }
    return range;
  }

  /** Returns whether the axis can be logarithmic, and reports the values that it cannot show. */
  private boolean checkLogAxis(AxisSpec spec, Function<Mark, List<double[]>> data, String side) {
    List<double[]> all = chart.marks.stream().flatMap(mark -> data.apply(mark).stream()).toList();
    DoubleSummaryStatistics values = finite(all).summaryStatistics();
    Message axis =
        spec.label().isEmpty()
            ? Message.of("the {axis} axis", side)
            : Message.of("the {axis} axis '{label}'", side, Text.clean(spec.label()));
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
      // A curve that merely starts from zero needs no note in the picture.
      if (values.getMin() < 0 || chart.marks.stream().anyMatch(mark -> !isCurve(mark))) {
        notes.add(lost + " are left out");
      }
    }
    return true;
  }

  private static boolean isCurve(Mark mark) {
    return mark instanceof Mark.Band || (mark instanceof Mark.Series && !mark.isDiscrete());
  }

  private static boolean mayBeClipped(Mark mark) {
    return isCurve(mark) || mark.isDiscrete() || mark instanceof Mark.ReferenceLine;
  }

  /** Nothing is known between two levels, so nothing is drawn there. */
  private static Stream<Mark> withoutInterpolation(Mark mark) {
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
    marks.forEach(mark -> (mark.isDiscrete() ? points : lines).addAll(mark.ys()));
    double[] limits = Outliers.axisLimits(points, lines);
    if (limits.length > 0) {
      AxisRange rest = new AxisRange(false);
      rest.include(limits);
      marks.stream()
          .filter(Mark.ReferenceLine.class::isInstance)
          .forEach(rule -> rule.extendRanges(new AxisRange(false), rest));
      rest.pad(0.04, false);
      ys.fix(rest.min(), rest.max());
      lines.addAll(points);
      reportOffScale(chart.y.label(), lines, ys);
    }
  }

  private void fitColourRange(Mark.HeatMap heat, boolean fullRange) {
    List<double[]> cells = List.of(heat.z());
    colours.include(fullRange ? finite(cells).toArray() : Outliers.without(finite(cells)));
    colours.include(heat.covered());
    if (heat.centred()) {
      colours.include(-colours.min(), -colours.max());
    }
    reportOffScale(heat.quantity(), cells, colours.widenIfDegenerate());
  }

  private void reportOffScale(String quantity, List<double[]> data, AxisRange shown) {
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
