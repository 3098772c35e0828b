package lagwise.solver.spi.run;

/** Supplies the members' varied inputs, a batch at a time, into {@link Batch#inputs()}. */
public interface MemberSource {
  /** Returns how many members there are, or an estimate: it only guides how the job is run. */
  long expectedMembers();

  /**
   * Returns how many members the batch gets, at most its capacity; 0 ends the job. Called for one
   * batch at a time, in order, so this is where a stream is read.
   */
  int claim(Batch batch);

  /** Finishes a claimed batch's inputs. Called on many threads, so this is where to draw. */
  default void complete(Batch batch) {}

  /** Returns the members whose varied inputs are these rows. */
  static MemberSource of(double[]... rows) {
    return asIf(rows.length, rows);
  }

  /** Returns those members, to be run in the way that suits a job of some other size. */
  static MemberSource asIf(long size, double[]... rows) {
    return new MemberSource() {
      @Override
      public long expectedMembers() {
        return size;
      }

      @Override
      public int claim(Batch batch) {
        int count = (int) Math.min(batch.capacity(), rows.length - batch.first());
        for (int member = 0; member < count; member++) {
          double[] row = rows[(int) batch.first() + member];
          System.arraycopy(row, 0, batch.inputs(), member * row.length, row.length);
        }
        return count;
      }
    };
  }
}
