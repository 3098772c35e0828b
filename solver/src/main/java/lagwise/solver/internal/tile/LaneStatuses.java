package lagwise.solver.internal.tile;

import lagwise.kernel.spi.program.Program;
import lagwise.solver.Status;

/** The lanes whose members have come to an end, and why. The first reason given stands. */
public final class LaneStatuses {
  private final Status[] statuses = new Status[Program.MAX_LANES];
  private int ended;

  public void end(int lane, Status status) {
    if (!has(lane)) {
      ended |= Lanes.of(lane);
      statuses[lane] = status;
    }
  }

  public boolean has(int lane) {
    return Lanes.has(ended, lane);
  }

  public int lanes() {
    return ended;
  }

  public void clear(int lane) {
    ended &= ~Lanes.of(lane);
  }

  /** Returns why a lane ended, and forgets it. */
  public Status take(int lane) {
    clear(lane);
    return statuses[lane];
  }
}
