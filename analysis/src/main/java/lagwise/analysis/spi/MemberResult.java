package lagwise.analysis.spi;

import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import lagwise.models.Solution;
import lagwise.solver.Outcome;
import lagwise.solver.Times;
import lagwise.solver.spi.run.Batch;
import lagwise.solver.spi.run.Reducer;

/**
 * One member's inputs and results, copied out of the solver's reusable {@link Batch}. The arrays
 * are shared with callers, who must not change them.
 *
 * @param times the output times that were kept, ascending; each has a row of the series
 * @param reached how many of them the solve reached
 * @param series laid out as [row][column]; NaN in rows that were not reached
 * @param measures NaN if the member failed
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record MemberResult(
    double[] inputs,
    Outcome outcome,
    double[] times,
    int reached,
    double[] series,
    double[] measures) {

  /** Returns a reducer that hands over each member of a run with these times, in order. */
  public static Reducer<?> reducer(Times times, Consumer<MemberResult> action) {
    double[] shared = times.toArray();
    return Reducer.inOrder(
        batch -> {
          for (int member = 0; member < batch.size(); member++) {
            action.accept(of(batch, member, shared));
          }
        });
  }

  /** Copies one member of a run that has these output times. */
  public static MemberResult of(Batch batch, int member, double[] times) {
    return new MemberResult(
        slice(batch.inputs(), batch, member),
        batch.outcome(member),
        times,
        batch.reached(member),
        slice(batch.series(), batch, member),
        slice(batch.measures(), batch, member));
  }

  /** Copies some rows of a single solve, whose indices ascend. */
  public static MemberResult of(Solution solution, Times times, int[] rows) {
    int columns = solution.columns().size();
    int reached = (int) Arrays.stream(rows).filter(row -> row < solution.rows()).count();
    double[] series = new double[rows.length * columns];
    Arrays.setAll(
        series,
        i -> i < reached * columns ? solution.value(rows[i / columns], i % columns) : Double.NaN);
    double[] kept = Arrays.stream(rows).mapToDouble(times::get).toArray();
    return new MemberResult(
        new double[0], solution.outcome(), kept, reached, series, new double[0]);
  }

  /** Returns a copy that has only these rows, whose indices ascend. */
  public MemberResult withRows(int[] rows) {
    return new MemberResult(
        inputs,
        outcome,
        Arrays.stream(rows).mapToDouble(row -> times[row]).toArray(),
        (int) Arrays.stream(rows).filter(row -> row < reached).count(),
        IntStream.range(0, rows.length * columns())
            .mapToDouble(i -> value(rows[i / columns()], i % columns()))
            .toArray(),
        measures);
  }

  public double value(int row, int column) {
    return series[row * columns() + column];
  }

  /** Returns a column's largest finite magnitude, or 0. */
  public double magnitude(int column) {
    return ColumnError.magnitude(reached, row -> value(row, column));
  }

  /** Returns the row of a time, or a negative number if it is not one that was reached. */
  public int rowAt(double time) {
    return Arrays.binarySearch(times, 0, reached, time);
  }

  public boolean failed() {
    return outcome.status().isFailure();
  }

  /** Returns the number of accepted and rejected steps together. */
  public long attemptedSteps() {
    return outcome.steps() + outcome.rejectedSteps();
  }

  private int columns() {
    return series.length / Math.max(1, times.length);
  }

  private static double[] slice(double[] byMember, Batch batch, int member) {
    int length = byMember.length / batch.capacity();
    return Arrays.copyOfRange(byMember, member * length, (member + 1) * length);
  }
}
