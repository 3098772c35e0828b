package lagwise.analysis.internal.ensemble;

import lagwise.analysis.ParameterRows;
import lagwise.analysis.internal.sampling.Sampler;
import lagwise.solver.BadInputException;
import lagwise.solver.internal.run.Batch;
import lagwise.solver.internal.run.MemberSource;
import org.jspecify.annotations.Nullable;

/** The members of an ensemble: a table's rows, if there is one, crossed with a sampler's points. */
public final class Population {
  /** Members' numbers, with both ends included. */
  public record Range(long first, long last) {}

  private final @Nullable ParameterRows rows;
  private final Sampler sampler;
  private final int rowWidth;
  private final int width;
  private final long first;
  private final long size;

  /**
   * Creates the members.
   *
   * @param rowCount 1 if there is no table
   */
  public Population(
      @Nullable ParameterRows rows, long rowCount, Sampler sampler, @Nullable Range range) {
    this.rows = rows;
    this.sampler = sampler;
    rowWidth = rows == null ? 0 : rows.names().size();
    width = rowWidth + sampler.width();
    long total = Sampler.checkedCount((double) rowCount * (double) sampler.size());
    if (range != null && range.last() >= total) {
      throw new BadInputException(
          "there is no member " + range.last() + ": they are numbered from 0 to " + (total - 1));
    }
    first = range == null ? 0 : range.first();
    size = range == null ? total : range.last() - first + 1;
  }

  public long first() {
    return first;
  }

  public long size() {
    return size;
  }

  public Members members() {
    return new Members(first, size, Pass::new);
  }

  /** Returns the inputs of the members with these ascending numbers. */
  public double[][] inputs(long[] numbers) {
    Pass pass = new Pass();
    double[][] inputs = new double[numbers.length][width];
    for (int i = 0; i < numbers.length; i++) {
      pass.copyRow(numbers[i], inputs[i], 0);
      sampler.fill(numbers[i], inputs[i], rowWidth);
    }
    return inputs;
  }

  private final class Pass implements MemberSource {
    private final ParameterRows.@Nullable Cursor cursor = rows == null ? null : rows.open();
    private final double[] row = new double[rowWidth];

    /** The number of the first member that belongs to a later row. */
    private long rowEnd;

    @Override
    public long expectedMembers() {
      return size;
    }

    @Override
    public int claim(Batch batch) {
      int count = (int) Math.min(batch.capacity(), size - batch.first());
      for (int member = 0; cursor != null && member < count; member++) {
        copyRow(first + batch.first() + member, batch.inputs(), member * width);
      }
      return count;
    }

    @Override
    public void complete(Batch batch) {
      for (int member = 0; sampler.width() > 0 && member < batch.size(); member++) {
        sampler.fill(first + batch.first() + member, batch.inputs(), member * width + rowWidth);
      }
    }

    void copyRow(long member, double[] inputs, int offset) {
      for (; cursor != null && rowEnd <= member; rowEnd += sampler.size()) {
        if (!cursor.next(row)) {
          throw new BadInputException("the table of members got shorter while it was being read");
        }
      }
      System.arraycopy(row, 0, inputs, offset, rowWidth);
    }
  }
}
