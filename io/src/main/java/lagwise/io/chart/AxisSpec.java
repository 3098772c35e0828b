package lagwise.io.chart;

import java.time.LocalDateTime;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The settings of one axis, before its range is computed from the data.
 *
 * @param range its two ends, or empty if the marks decide them
 * @param levels the values of a discrete axis, drawn evenly spaced; empty if it is continuous
 * @param origin the date of 0, if it counts days
 * @param hasDefaultLabel whether "date" replaces the label if the axis shows dates
 */
record AxisSpec(
    String label,
    boolean log,
    List<Double> range,
    List<Double> levels,
    @Nullable LocalDateTime origin,
    boolean hasDefaultLabel) {
  AxisSpec(String label) {
    this(label, false, List.of(), List.of(), null, false);
  }

  AxisSpec withLabel(String text) {
    return new AxisSpec(text, log, range, levels, origin, false);
  }

  AxisSpec relabelled(UnaryOperator<String> wording) {
    return new AxisSpec(wording.apply(label), log, range, levels, origin, hasDefaultLabel);
  }

  AxisSpec withLog() {
    return new AxisSpec(label, true, range, levels, origin, hasDefaultLabel);
  }

  AxisSpec withRange(double from, double to) {
    return new AxisSpec(label, log, List.of(from, to), levels, origin, hasDefaultLabel);
  }

  AxisSpec withLevels(List<Double> values) {
    return new AxisSpec(label, log, range, values, origin, hasDefaultLabel);
  }

  AxisSpec withOrigin(LocalDateTime date) {
    return new AxisSpec(label, log, range, levels, date, true);
  }
}
