package lagwise.solver.internal.tile;

import lagwise.kernel.spi.program.Program;
import lagwise.solver.Status;

/** The lanes whose members have ended, with their statuses. Only the first status set counts. */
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

  /** Returns a lane's status, and clears it. */
  public Status take(int lane) {
    clear(lane);
    return statuses[lane];
  }
}
