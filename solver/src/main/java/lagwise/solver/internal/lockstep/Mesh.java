package lagwise.solver.internal.lockstep;

import java.util.List;

/**
 * The mesh that all members share when their step size and delays are equal, with the position of
 * each delayed value in the history. That history is a ring of nodes, each a value and a
 * derivative. Two consecutive nodes define a Hermite segment.
 *
 * @param table an entry for each step, and for each derivative that is computed anew
 * @param slots the size of the ring, whose first two nodes stand for the time before the start
 */
@SuppressWarnings("ArrayRecordComponent") // Kernels read the table; meshes are never compared.
record Mesh(double[] table, List<Run> runs, int slots, int steps) {
  /** An entry's columns: the step, and where its last node goes. */
  static final int TIME = 0;

  static final int STEP = 1;
  static final int END = 2;
  static final int WRITE = 3;

  /** The columns of each lookup: where its segment is, its length, and the position within it. */
  static final int READ = 0;

  static final int LENGTH = 1;
  static final int POSITION = 2;

  static final int NONE = -1;
  static final int FIRST_SLOT = 2;

  /**
   * Consecutive steps between which nothing else needs doing.
   *
   * @param before a bit for each lag that is still before the start
   * @param restart the entry with which the first derivative is computed anew, or {@link #NONE}
   * @param slot where the first node must be written, or {@link #NONE} if it is there
   * @param reports whether this is a single step with output times in it
   */
  record Run(long before, int restart, int slot, int first, int end, boolean reports) {}

  /** Returns the first column of a lookup, or of what follows that many lookups. */
  static int column(int lookup) {
    return 4 + 3 * lookup;
  }
}
