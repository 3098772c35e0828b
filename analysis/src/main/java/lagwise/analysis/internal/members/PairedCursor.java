package lagwise.analysis.internal.members;

import java.util.List;

/**
 * Visits members by their number within their group: each twin, and straight after it the members
 * of a range that are compared with it. So only one twin's results need to be remembered.
 */
final class PairedCursor extends MemberCursor {
  private final Grouping grouping;
  private final List<int[]> families;
  private final RowWindow rows;
  private final Population.Range range;
  private final long draws;
  private final long maxPoints;

  /** For each group, the row of its current point and the number of that point's first member. */
  private final RowWindow.Row[] rowOf;

  private final long[] firstOf;

  /** The groups whose members come next: a reference, and then those that are in the range. */
  private final int[] pending;

  private int pendingCount;
  private int visited;
  private long point = -1;
  private long draw;
  private long lastDraw = -1;
  private int family;

  PairedCursor(Grouping grouping, Pairing pairing, RowWindow rows, Population.Range range) {
    this.grouping = grouping;
    this.rows = rows;
    this.range = range;
    families = pairing.families;
    draws = grouping.draws;
    maxPoints =
        families.stream().mapToLong(groups -> grouping.size(groups[0])).max().orElse(0) / draws;
    rowOf = new RowWindow.Row[grouping.count];
    firstOf = new long[grouping.count];
    pending = new int[grouping.count];
  }

  @Override
  boolean next() {
    while (visited == pendingCount) {
      if (!nextFamily()) {
        return false;
      }
    }
    blockSize = visited == 0 ? pendingCount : 1;
    group = pending[visited++];
    row = rowOf[group];
    number = firstOf[group] + draw;
    numberInGroup = point * draws + draw;
    return true;
  }

  private boolean nextFamily() {
    if (family == families.size()) {
      family = 0;
      draw++;
    }
    while (draw > lastDraw) {
      if (point + 1 == maxPoints) {
        return false;
      }
      point++;
      startPoint();
    }
    int[] groups = families.get(family++);
    int count = 0;
    for (int i = 0; i < groups.length && hasPoint(groups); i++) {
      long member = firstOf[groups[i]] + draw;
      if (i == 0 || (member >= range.first() && member <= range.last())) {
        pending[count++] = groups[i];
      }
    }
    pendingCount = count > 1 ? count : 0;
    visited = 0;
    return true;
  }

  /** Finds the point's members in each group, and the draws that have any in the range. */
  private void startPoint() {
    draw = draws;
    lastDraw = -1;
    for (int f = 0; f < families.size(); f++) {
      int[] groups = families.get(f);
      for (int i = 0; i < groups.length && hasPoint(groups); i++) {
        int group = groups[i];
        rowOf[group] = rows.row(grouping.rowGroup(group), point / grouping.ungroupedPoints);
        long inRow = grouping.point(group, point % grouping.ungroupedPoints);
        firstOf[group] = (rowOf[group].number * grouping.points() + inRow) * draws;
        long from = Math.max(0, range.first() - firstOf[group]);
        long to = Math.min(draws - 1, range.last() - firstOf[group]);
        if (i > 0 && from <= to) {
          draw = Math.min(draw, from);
          lastDraw = Math.max(lastDraw, to);
        }
      }
    }
  }

  private boolean hasPoint(int[] groups) {
    return point * draws < grouping.size(groups[0]);
  }
}
