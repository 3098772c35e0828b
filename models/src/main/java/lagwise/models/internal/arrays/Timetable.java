package lagwise.models.internal.arrays;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.TableOperator;
import lagwise.kernel.spi.expr.Variable;

/**
 * Rows of a schedule with distinct times, which become a single event however many they are. A row
 * holds its time, then its values.
 */
public record Timetable(List<double[]> rows) {
  /** The solver may not tell apart two times whose relative difference is below this. */
  private static final double RESOLUTION = 1e-11;

  /** Splits rows into timetables: the kth of several rows at one time goes to the kth timetable. */
  public static List<Timetable> of(List<double[]> rows) {
    List<double[]> sorted = new ArrayList<>(rows);
    sorted.sort(Comparator.comparingDouble(row -> row[0] + 0.0));
    List<Timetable> tables = new ArrayList<>();
    for (int i = 0, repeats = 0; i < sorted.size(); i++) {
      double time = sorted.get(i)[0];
      double size = Math.max(Math.abs(time), Math.abs(sorted.get(0)[0]));
      repeats = i > 0 && time - sorted.get(i - 1)[0] <= RESOLUTION * size ? repeats + 1 : 0;
      if (repeats == tables.size()) {
        tables.add(new Timetable(new ArrayList<>()));
      }
      tables.get(repeats).rows.add(sorted.get(i));
    }
    return tables;
  }

  public List<Double> times() {
    return rows.stream().map(row -> row[0] + 0.0).toList();
  }

  /** Returns a column as a function of time: the value in the nearest row. */
  public Expr column(int column) {
    double[] knots = new double[rows.size()];
    double[] values = new double[rows.size()];
    for (int i = 0; i < knots.length; i++) {
      knots[i] = i == 0 ? rows.get(0)[0] : rows.get(i - 1)[0] / 2 + rows.get(i)[0] / 2;
      values[i] = rows.get(i)[column];
    }
    return TableOperator.at(Variable.TIME, knots, values, false);
  }
}
