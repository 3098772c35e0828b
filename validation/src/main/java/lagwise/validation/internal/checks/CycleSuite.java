package lagwise.validation.internal.checks;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import lagwise.analysis.stability.Cycle;
import lagwise.analysis.stability.Cycles;
import lagwise.analysis.stability.Stability;
import lagwise.validation.Check;

/** Checks periodic orbits, their growth from a Hopf point, and their bifurcations. */
public final class CycleSuite {
  private static final double TOLERANCE = 1e-9;

  /** Looser, since a derivative at the Hopf point is extrapolated from two small orbits. */
  private static final double DERIVATIVE_TOLERANCE = 1e-5;

  private CycleSuite() {}

  public static List<Supplier<List<Check>>> tasks(Path folder) {
    return Stream.of(
            ReferenceRow.tasks(folder, "cycles.csv", rows -> orbit(rows.get(0))),
            ReferenceRow.tasks(folder, "onsets.csv", rows -> onset(rows.get(0))),
            ReferenceRow.tasks(folder, "bifurcations.csv", CycleSuite::bifurcations))
        .flatMap(tasks -> tasks)
        .toList();
  }

  /** A row with a parameter range is an unstable orbit, found by continuation from a Hopf point. */
  private static List<Check> orbit(ReferenceRow row) {
    Cycle cycle =
        row.text("parameter").isEmpty()
            ? Stability.of(row.model()).cycle()
            : Collections.min(branch(row).points(), Comparator.comparingDouble(Cycles.Point::value))
                .cycle();
    Cycle.Course course = cycle.states().values().iterator().next();
    Cycle.Multiplier second = cycle.multipliers().get(1);
    return List.of(
        check(row, "period", cycle.period(), TOLERANCE),
        check(row, "min", course.min(), TOLERANCE),
        check(row, "max", course.max(), TOLERANCE),
        check(row, "multiplier", cycle.multiplier(), TOLERANCE),
        check(row, "second_re", second.re(), TOLERANCE),
        check(row, "second_im", second.im(), TOLERANCE));
  }

  private static List<Check> onset(ReferenceRow row) {
    List<Cycles.Point> points = branch(row).points();
    double square = derivativeAtStart(points, CycleSuite::squaredAmplitude);
    return List.of(
        check(row, "square_slope", square, DERIVATIVE_TOLERANCE),
        check(row, "period_slope", derivativeAtStart(points, Cycle::period), DERIVATIVE_TOLERANCE));
  }

  private static List<Check> bifurcations(List<ReferenceRow> rows) {
    Cycles cycles = branch(rows.get(0));
    List<Cycles.Point> found =
        cycles.points().stream().filter(point -> point.kind() != Cycles.Kind.REGULAR).toList();
    List<String> kinds = found.stream().map(point -> point.kind().label()).toList();
    boolean kindsMatch =
        cycles.diagnostics().isEmpty()
            && kinds.equals(rows.stream().map(row -> row.text("kind")).toList());
    List<Check> checks = new ArrayList<>();
    for (int i = 0; i < rows.size(); i++) {
      ReferenceRow row = rows.get(i);
      double error = kindsMatch ? Math.abs(found.get(i).value() - row.number("value")) : Double.NaN;
      String note = kindsMatch ? "" : kinds + " " + cycles.warnings();
      checks.add(Checks.error(row.title(), "cycles " + row.text("kind"), error, 1e-8, note));
    }
    return checks;
  }

  private static Cycles branch(ReferenceRow row) {
    return row.stability().cycles(row.text("parameter"), row.number("from"), row.number("to"));
  }

  /** Returns the initial derivative of the parabola through the first, middle and last point. */
  private static double derivativeAtStart(
      List<Cycles.Point> points, ToDoubleFunction<Cycle> quantity) {
    Cycles.Point start = points.get(0);
    Cycles.Point middle = points.get(points.size() / 2);
    Cycles.Point last = points.get(points.size() - 1);
    double base = quantity.applyAsDouble(start.cycle());
    double near = middle.value() - start.value();
    double far = last.value() - start.value();
    double nearSlope = (quantity.applyAsDouble(middle.cycle()) - base) / near;
    double farSlope = (quantity.applyAsDouble(last.cycle()) - base) / far;
    return (nearSlope * far - farSlope * near) / (far - near);
  }

  private static double squaredAmplitude(Cycle cycle) {
    Cycle.Course course = cycle.states().values().iterator().next();
    double amplitude = (course.max() - course.min()) / 2;
    return amplitude * amplitude;
  }

  private static Check check(ReferenceRow row, String column, double value, double tolerance) {
    double error = Math.abs(value - row.number(column));
    return Checks.error(row.title(), "cycles " + column, error, tolerance, "");
  }
}
