package lagwise.analysis.spi;

import java.util.function.IntToDoubleFunction;

/**
 * The error of a column of values in the maximum norm, against a column of reference values.
 *
 * @param row the first row with the largest error, or -1 if there are no rows
 * @param error the {@link #distance} in that row
 * @param magnitude the reference's largest finite magnitude, which is the error's natural scale
 */
public record ColumnError(int row, double error, double magnitude) {
  /** Compares the rows from 0 to {@code rows - 1}. */
  public static ColumnError of(
      int rows, IntToDoubleFunction values, IntToDoubleFunction reference) {
    int worst = -1;
    double largest = 0;
    for (int row = 0; row < rows; row++) {
      double error = distance(values.applyAsDouble(row), reference.applyAsDouble(row));
      if (worst < 0 || error > largest) {
        worst = row;
        largest = error;
      }
    }
    return new ColumnError(worst, largest, magnitude(rows, reference));
  }

  /** Returns the error relative to the magnitude, or the absolute error if that is 0. */
  public double relative() {
    return error / (magnitude > 0 ? magnitude : 1);
  }

  /** Returns {@code |a - b|}, but 0 if both are NaN, and infinity if only one is. */
  public static double distance(double a, double b) {
    if (Double.compare(a, b) == 0) {
      return 0;
    }
    return Double.isNaN(a - b) ? Double.POSITIVE_INFINITY : Math.abs(a - b);
  }

  /** Returns the largest finite magnitude in a column, or 0 if there is none. */
  public static double magnitude(int rows, IntToDoubleFunction values) {
    double largest = 0;
    for (int row = 0; row < rows; row++) {
      largest = Math.max(largest, magnitude(values.applyAsDouble(row)));
    }
    return largest;
  }

  /** Returns a value's magnitude, or 0 if it is not finite. */
  public static double magnitude(double value) {
    return Double.isFinite(value) ? Math.abs(value) : 0;
  }
}
