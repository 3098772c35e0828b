package lagwise.analysis.internal.members;

import java.util.Arrays;
import java.util.List;
import lagwise.solver.spi.run.Batch;

/** Which member of the ensemble is at one index of a batch. It is reused with its batch. */
public final class BatchMember {
  /** Its number in the whole ensemble, and that which it would have if its group were the whole. */
  public long number;

  public long numberInGroup;
  public int group;

  /** The carried cells of its row. */
  public List<String> carried = List.of();

  public boolean twinFailed;
  private int reachedByTwin = Integer.MAX_VALUE;

  /** Returns a member of a batch that {@link Population#source} fills. */
  public static BatchMember of(Batch batch, int index) {
    if (batch.attachment() instanceof BatchMember[] members) {
      return members[index];
    }
    BatchMember[] members = new BatchMember[batch.capacity()];
    Arrays.setAll(members, i -> new BatchMember());
    batch.attach(members);
    return members[index];
  }

  /** Returns how many output times both a member and its twin, if it has one, reached. */
  public static int reached(Batch batch, int index) {
    return Math.min(batch.reached(index), of(batch, index).reachedByTwin);
  }

  /** Notes how its twin ended. */
  public void setTwin(int reached, boolean failed) {
    reachedByTwin = reached;
    twinFailed = failed;
  }
}
