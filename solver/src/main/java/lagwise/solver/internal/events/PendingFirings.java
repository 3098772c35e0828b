package lagwise.solver.internal.events;

/**
 * One lane's pending firings of one event, in order of time, and among equal times in order of
 * arrival. Each is a record of its time and the values that were saved at its trigger.
 */
final class PendingFirings {
  private final int width;
  private double[] records = {};
  private int head;
  private int tail;

  PendingFirings(int width) {
    this.width = width;
  }

  int size() {
    return (tail - head) / width;
  }

  /** Returns the earliest time, or infinity. */
  double next() {
    return head < tail ? records[head] : Double.POSITIVE_INFINITY;
  }

  void clear() {
    head = 0;
    tail = 0;
  }

  /** Copies a record in. With a constant delay it is the latest, so the search starts there. */
  void add(double[] record) {
    if (tail == records.length) {
      makeRoom();
    }
    int at = tail;
    while (at > head && records[at - width] > record[0]) {
      at -= width;
    }
    System.arraycopy(records, at, records, at + width, tail - at);
    System.arraycopy(record, 0, records, at, width);
    tail += width;
  }

  /** Moves the earliest record out. */
  void remove(double[] record) {
    System.arraycopy(records, head, record, 0, width);
    head += width;
  }

  /** The array only grows, and is kept for later members. */
  private void makeRoom() {
    int used = tail - head;
    double[] target = 2 * used < records.length ? records : new double[2 * used + 4 * width];
    System.arraycopy(records, head, target, 0, used);
    records = target;
    head = 0;
    tail = used;
  }
}
