package lagwise.analysis.internal.statistics;

/** Distinct values in ascending order, each with how often it occurs. */
final class CountedValues {
  final double[] values;
  final long[] counts;
  int size;

  CountedValues(int capacity) {
    values = new double[capacity];
    counts = new long[capacity];
  }

  /** Adds a value that is not below the last. */
  void add(double value, long count) {
    if (size > 0 && values[size - 1] == value) {
      counts[size - 1] += count;
    } else {
      values[size] = value + 0.0; // turns -0.0 into 0.0
      counts[size++] = count;
    }
  }
}
