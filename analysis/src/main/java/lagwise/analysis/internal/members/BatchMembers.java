package lagwise.analysis.internal.members;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import lagwise.solver.spi.run.Batch;

/** The number, group and carried cells of each member of a batch. It is reused with its batch. */
public final class BatchMembers {
  private final long[] numbers;
  private final long[] numbersInGroup;
  private final int[] groups;
  private final List<List<String>> carried;
  private final int[] reachedByTwin;
  private final boolean[] twinFailed;

  private BatchMembers(int capacity) {
    numbers = new long[capacity];
    numbersInGroup = new long[capacity];
    groups = new int[capacity];
    carried = new ArrayList<>(Collections.nCopies(capacity, List.of()));
    reachedByTwin = new int[capacity];
    twinFailed = new boolean[capacity];
    Arrays.fill(reachedByTwin, Integer.MAX_VALUE);
  }

  /** Returns the members of a batch that {@link Population#source} fills. */
  public static BatchMembers of(Batch batch) {
    if (batch.attachment() instanceof BatchMembers members) {
      return members;
    }
    BatchMembers members = new BatchMembers(batch.capacity());
    batch.attach(members);
    return members;
  }

  void set(int member, MemberCursor cursor) {
    numbers[member] = cursor.number;
    numbersInGroup[member] = cursor.numberInGroup;
    groups[member] = cursor.group;
    carried.set(member, cursor.row.carried);
  }

  /** Notes how a member's twin ended. */
  public void setTwin(int member, int reached, boolean failed) {
    reachedByTwin[member] = reached;
    twinFailed[member] = failed;
  }

  /** Returns a member's number in the whole ensemble. */
  public long number(int member) {
    return numbers[member];
  }

  /** Returns the number that a member would have if its group were the whole ensemble. */
  public long numberInGroup(int member) {
    return numbersInGroup[member];
  }

  public int group(int member) {
    return groups[member];
  }

  /** Returns the carried cells of a member's row. */
  public List<String> carried(int member) {
    return carried.get(member);
  }

  /** Returns how many output times both a member and its twin, if it has one, reached. */
  public int reached(Batch batch, int member) {
    return Math.min(batch.reached(member), reachedByTwin[member]);
  }

  public boolean twinFailed(int member) {
    return twinFailed[member];
  }
}
