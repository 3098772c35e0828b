package lagwise.solver.spi.run;

/**
 * Fits a job's threads to the heap, which does not grow with the processors. Their batches get an
 * eighth of it and their steppers a third. The rest is for the reducers, and for histories to grow.
 * At least one thread always runs.
 */
final class HeapBudget {
  /** How many batches a thread may run ahead of a slow member; fewer if members are large. */
  private static final int MAX_BATCHES_AHEAD = 12;

  private static final int MIN_BATCHES_AHEAD = 3;

  /** About how many numbers a batch's results may take, so that they stay in the cache. */
  static final int BATCH_NUMBERS = 1 << 15;

  private static final long FOR_BATCHES = Runtime.getRuntime().maxMemory() / 8;
  private static final long FOR_STEPPERS = Runtime.getRuntime().maxMemory() / 3;

  private static final long LARGE_STEPPER_BYTES = 32 << 20;

  /** About what a batch keeps of a member besides its series: inputs, outcome and warnings. */
  private static final int MEMBER_BYTES = 200;

  private final long affordableBatches;
  private final int batchesInLanes;
  private final int batchesAhead;

  /** Takes how many numbers a member gives, and how many members a batch and a tile hold. */
  HeapBudget(long memberNumbers, int capacity, int lanes) {
    affordableBatches = FOR_BATCHES / (capacity * (memberNumbers * Double.BYTES + MEMBER_BYTES));
    batchesInLanes = lanes / capacity;
    long fitting = (long) MAX_BATCHES_AHEAD * BATCH_NUMBERS / (memberNumbers + 1);
    batchesAhead = (int) Math.max(MIN_BATCHES_AHEAD, Math.min(MAX_BATCHES_AHEAD, fitting));
  }

  /** Returns how many of the wanted threads can have the batches that keep them busy. */
  int threads(int wanted) {
    return within(wanted, affordableBatches / (MIN_BATCHES_AHEAD + batchesInLanes));
  }

  /** Returns how many batches these threads may have in flight. */
  int batches(int threads) {
    long each = Math.max(MIN_BATCHES_AHEAD + batchesInLanes, affordableBatches / threads);
    return threads * within(batchesAhead + batchesInLanes, each);
  }

  /** Returns how many of the wanted threads can each have steppers of this size. */
  static int threadsWithSteppers(int wanted, long bytes) {
    return within(wanted, FOR_STEPPERS / Math.max(1, bytes));
  }

  /** Returns whether a stepper's size should be known before this many threads start. */
  static boolean isShort(int threads) {
    return threadsWithSteppers(threads, LARGE_STEPPER_BYTES) < threads;
  }

  private static int within(int wanted, long affordable) {
    return (int) Math.max(1, Math.min(wanted, affordable));
  }
}
