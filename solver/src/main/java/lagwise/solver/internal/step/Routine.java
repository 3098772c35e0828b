package lagwise.solver.internal.step;

import lagwise.solver.internal.kernel.Kernel;
import lagwise.solver.internal.kernel.Program;
import org.jspecify.annotations.Nullable;

/** A program on one tile, compiled for all lanes or for one when first needed. */
final class Routine {
  private final Tile tile;
  private final Program program;
  private final KernelCache cache;
  private final int fewLanes;
  private @Nullable Kernel whole;
  private @Nullable Kernel single;

  Routine(Tile tile, Program program, KernelCache cache) {
    this.tile = tile;
    this.program = program;
    this.cache = cache;
    this.fewLanes = Math.max(1, tile.vector ? 3 : tile.lanes / 2);
  }

  /** Runs in every lane and returns the flags. */
  long all() {
    if (whole == null) {
      Kernel.Form plain = tile.lanes == 1 ? Kernel.Form.LANE : Kernel.Form.PLAIN;
      whole = cache.kernel(program, tile.lanes, tile.vector ? Kernel.Form.VECTOR : plain);
    }
    return whole.run(tile.data, 0);
  }

  /** Runs in one lane, and leaves the others alone. */
  long one(int lane) {
    if (single == null) {
      single = cache.kernel(program, tile.lanes, Kernel.Form.LANE);
    }
    return single.run(tile.data, lane);
  }

  /** Runs in these lanes, and in the others too where that is quicker. */
  long atLeast(int lanes) {
    if (Integer.bitCount(lanes) > fewLanes) {
      return all();
    }
    long flags = 0;
    for (int rest = lanes; rest != 0; rest &= rest - 1) {
      flags |= one(Tile.first(rest));
    }
    return flags;
  }
}
