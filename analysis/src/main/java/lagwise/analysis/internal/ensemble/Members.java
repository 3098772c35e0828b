package lagwise.analysis.internal.ensemble;

import java.util.function.Supplier;
import lagwise.solver.internal.run.Batch;
import lagwise.solver.internal.run.MemberSource;

/**
 * Consecutively numbered members.
 *
 * @param first the number of the first one
 * @param source starts a pass over them
 */
public record Members(long first, long size, Supplier<MemberSource> source) {
  /** Returns the first so many of them. */
  public Members head(long count) {
    return new Members(first, count, () -> new Head(source.get(), count));
  }

  private record Head(MemberSource all, long expectedMembers) implements MemberSource {
    @Override
    public int claim(Batch batch) {
      long left = expectedMembers - batch.first();
      return left == 0 ? 0 : (int) Math.min(left, all.claim(batch));
    }

    @Override
    public void complete(Batch batch) {
      all.complete(batch);
    }
  }
}
