package lagwise.analysis.internal.ensemble;

import java.util.function.Supplier;
import lagwise.analysis.internal.members.BatchMember;
import lagwise.analysis.internal.members.Population;
import lagwise.solver.spi.run.Batch;
import lagwise.solver.spi.run.MemberSource;

/**
 * The members of one run.
 *
 * @param source starts a pass over them
 */
public record Members(long size, Supplier<MemberSource> source, Numbering numbering) {
  /** Gives the number by which messages call one of a batch's members. */
  public interface Numbering {
    long of(Batch batch, int member);
  }

  /** Creates members that are numbered consecutively, from 0. */
  public Members(long size, Supplier<MemberSource> source) {
    this(size, source, (batch, member) -> batch.first() + member);
  }

  public static Members of(Population population) {
    return new Members(
        population.size(),
        population::source,
        (batch, member) -> BatchMember.of(batch, member).number);
  }

  /** Returns the members that have these rows of inputs. */
  public static Members of(double[]... rows) {
    return new Members(rows.length, () -> MemberSource.of(rows));
  }

  /** Returns such members with the Brownian paths that have these numbers. */
  public static Members of(double[][] rows, long[] paths) {
    return new Members(rows.length, () -> new WithPaths(MemberSource.of(rows), paths));
  }

  /** Returns the first of them, up to a limit. */
  public Members head(long limit) {
    long count = Math.min(limit, size);
    return new Members(count, () -> new Head(source.get(), count), numbering);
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

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record WithPaths(MemberSource rows, long[] paths) implements MemberSource {
    @Override
    public long expectedMembers() {
      return paths.length;
    }

    @Override
    public int claim(Batch batch) {
      int count = rows.claim(batch);
      for (int member = 0; member < count; member++) {
        batch.setPath(member, paths[(int) batch.first() + member]);
      }
      return count;
    }
  }
}
