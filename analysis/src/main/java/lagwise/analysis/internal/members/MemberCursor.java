package lagwise.analysis.internal.members;

/** Visits members in the order in which they are solved. Its fields describe the current one. */
abstract class MemberCursor {
  long number;
  long numberInGroup;
  int group;
  RowWindow.Row row = new RowWindow.Row(0);

  /** How many members, starting with this one, should go in one batch if they fit. */
  int blockSize = 1;

  /** Moves to the next member, or returns false at the end. */
  abstract boolean next();

  void copyTo(BatchMember member) {
    member.number = number;
    member.numberInGroup = numberInGroup;
    member.group = group;
    member.carried = row.carried;
  }
}
