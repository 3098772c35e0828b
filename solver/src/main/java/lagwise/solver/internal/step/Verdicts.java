package lagwise.solver.internal.step;

import lagwise.solver.Status;
import lagwise.solver.internal.kernel.Program;

/** The lanes whose members have come to an end, and why. The first reason given stands. */
final class Verdicts {
  private final Status[] statuses = new Status[Program.MAX_LANES];
  private int ended;

  void end(int lane, Status status) {
    if (!has(lane)) {
      ended |= 1 << lane;
      statuses[lane] = status;
    }
  }

  boolean has(int lane) {
    return (ended >>> lane & 1) != 0;
  }

  int lanes() {
    return ended;
  }

  /** Returns a lane's verdict and forgets it. */
  Status take(int lane) {
    ended &= ~(1 << lane);
    return statuses[lane];
  }
}
