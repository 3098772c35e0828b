package lagwise.analysis.internal.statistics;

import java.util.ArrayList;
import java.util.List;

/**
 * Takes values member by member, and gives them back cell by cell. They can outgrow the processor's
 * caches, so they are transposed in small pages, which keeps reads and writes sequential.
 */
final class TransposeBuffer {
  static final int MAX_PAGE_MEMBERS = 32;

  private final int cells;
  private final int pageMembers;

  /** The members that are not in a page yet, laid out as [member][cell]. */
  private final double[] newest;

  /** Each is laid out as [cell][member]. */
  private final List<double[]> pages = new ArrayList<>();

  private int size;
  private int transposed;

  TransposeBuffer(int cells, long expectedMembers) {
    this.cells = cells;
    pageMembers = (int) Math.max(1, Math.min(MAX_PAGE_MEMBERS, expectedMembers));
    newest = new double[pageMembers * cells];
  }

  int size() {
    return size;
  }

  /** Adds a member whose cells are in two parts, each laid out as [member][cell]. */
  void add(int member, double[] first, int firstCells, double[] second) {
    int start = (size++ - transposed) * cells;
    int secondCells = cells - firstCells;
    System.arraycopy(first, member * firstCells, newest, start, firstCells);
    System.arraycopy(second, member * secondCells, newest, start + firstCells, secondCells);
    if (size - transposed == pageMembers) {
      transposeNewest();
    }
  }

  /** Puts the newest members in a page. Unless that is full, none can be added until a clear. */
  void transposeNewest() {
    if (size == transposed) {
      return;
    }
    if (transposed / pageMembers == pages.size()) {
      pages.add(new double[newest.length]);
    }
    double[] page = pages.get(transposed / pageMembers);
    for (int cell = 0; cell < cells; cell++) {
      transpose(cell, size - transposed, page);
    }
    transposed = size;
  }

  /** Copies the values of some neighbouring cells to a column each. */
  void gather(int firstCell, int count, double[][] columns) {
    for (int member = 0; member < transposed; member += pageMembers) {
      double[] page = pages.get(member / pageMembers);
      int members = Math.min(pageMembers, transposed - member);
      for (int i = 0; i < count; i++) {
        System.arraycopy(page, (firstCell + i) * pageMembers, columns[i], member, members);
      }
    }
  }

  void clear() {
    size = 0;
    transposed = 0;
  }

  private void transpose(int cell, int members, double[] page) {
    double[] from = newest;
    int stride = cells;
    int start = cell * pageMembers;
    for (int member = 0, at = cell; member < members; member++, at += stride) {
      page[start + member] = from[at];
    }
  }
}
