package lagwise.analysis.spi;

import java.util.Arrays;
import java.util.function.Consumer;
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

  /** Copies those of some ascending rows that a member of a run with these times reached. */
  public static MemberResult of(Batch batch, int member, Times times, int[] rows) {
    int columns = batch.series().length / batch.capacity() / Math.max(1, times.count());
    int[] kept = Arrays.stream(rows).filter(row -> row < batch.reached(member)).toArray();
    double[] series = new double[kept.length * columns];
    Arrays.setAll(series, i -> batch.value(member, kept[i / columns], i % columns));
    double[] inputs = slice(batch.inputs(), batch, member);
    double[] measures = slice(batch.measures(), batch, member);
    double[] keptTimes = Arrays.stream(kept).mapToDouble(times::get).toArray();
    return new MemberResult(
        inputs, batch.outcome(member), keptTimes, kept.length, series, measures);
  }

  /** Copies those of some ascending rows that a single solve reached. */
  public static MemberResult of(Solution solution, int[] rows) {
    int columns = solution.columns().size();
    int[] kept = Arrays.stream(rows).filter(row -> row < solution.rows()).toArray();
    double[] series = new double[kept.length * columns];
    Arrays.setAll(series, i -> solution.value(kept[i / columns], i % columns));
    double[] all = solution.times();
    double[] times = Arrays.stream(kept).mapToDouble(row -> all[row]).toArray();
    return new MemberResult(
        new double[0], solution.outcome(), times, kept.length, series, new double[0]);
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
