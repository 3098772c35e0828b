package lagwise.analysis.internal.members;

/** Visits a range of members in numerical order. */
final class SequentialCursor extends MemberCursor {
  private final Grouping grouping;
  private final RowWindow rows;
  private final long last;

  /** The number of the first member that belongs to a later point. */
  private long pointEnd;

  SequentialCursor(Grouping grouping, RowWindow rows, Population.Range range) {
    this.grouping = grouping;
    this.rows = rows;
    number = range.first() - 1;
    last = range.last();
  }

  @Override
  boolean next() {
    if (number == last) {
      return false;
    }
    if (number + 1 < pointEnd) {
      number++;
      numberInGroup++;
    } else {
      moveTo(number + 1);
    }
    return true;
  }

  /** Skips ahead to a member. */
  void moveTo(long member) {
    long draws = grouping.draws;
    long pointsBefore = member / draws;
    long point = pointsBefore % grouping.points();
    row = rows.row(pointsBefore / grouping.points());
    number = member;
    group = grouping.group(row.group, point);
    long pointsBeforeInGroup =
        row.numberInGroup * grouping.ungroupedPoints + grouping.ungroupedIndex(point);
    numberInGroup = pointsBeforeInGroup * draws + member % draws;
    pointEnd = (pointsBefore + 1) * draws;
  }
}
