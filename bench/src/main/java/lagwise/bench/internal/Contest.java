package lagwise.bench.internal;

import java.util.stream.IntStream;
import lagwise.analysis.spi.ColumnError;

/**
 * What all contenders of a study solve, and the values that they are judged by.
 *
 * @param reference for the workload's first members, as [member][time][column]; NaN where there is
 *     nothing to compare with
 */
@SuppressWarnings("ArrayRecordComponent") // Contests are never compared.
public record Contest(String name, Workload workload, int members, double[] reference) {
  /** Returns the largest error relative to its column's size, where the reference is finite. */
  public double error(double[] values) {
    int rows = members * workload.times().count();
    int columns = reference.length / rows;
    return IntStream.range(0, columns)
        .mapToObj(
            j ->
                ColumnError.of(
                    rows,
                    i ->
                        (Double.isFinite(reference[i * columns + j]) ? values : reference)
                            [i * columns + j],
                    i -> reference[i * columns + j]))
        .mapToDouble(ColumnError::relative)
        .max()
        .orElse(0);
  }
}
