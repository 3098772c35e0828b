package lagwise.solver.internal.tile;

import java.util.List;
import lagwise.kernel.spi.program.Kernel;
import lagwise.kernel.spi.program.Program;
import org.jspecify.annotations.Nullable;

/** Programs bound to a tile, and compiled when first needed: for all lanes, or for one. */
public final class CompiledProgram {
  /** The JIT takes about as long to compile a vector kernel as this many one-lane calls take. */
  private static final int VECTOR_WARM_UP = 1 << 21;

  private final Tile tile;
  private final List<Program> programs;

  private final int fewLanes;
  private final int warmUpCost;
  private int lanesRunSingly;
  private @Nullable Kernel whole;
  private @Nullable Kernel single;

  CompiledProgram(Tile tile, List<Program> programs) {
    this.tile = tile;
    this.programs = programs;

    warmUpCost = tile.vector ? VECTOR_WARM_UP : 0;
    this.fewLanes = Math.max(1, tile.vector ? 3 : tile.lanes / 2);
  }

  /** Runs in every lane and returns the flags. */
  public long all() {
    return forAll().run(tile.data, 0);
  }

  /** Runs in one lane, and leaves the others alone. */
  public long one(int lane) {
    return forOne().run(tile.data, lane);
  }

  public Kernel forAll() {
    if (whole == null) {
      Kernel.Form plain = tile.lanes == 1 ? Kernel.Form.SINGLE_LANE : Kernel.Form.SCALAR;
      whole = compile(tile.vector ? Kernel.Form.VECTOR : plain);
    }
    return whole;
  }

  public Kernel forOne() {
    if (single == null) {
      single = compile(Kernel.Form.SINGLE_LANE);
    }
    return single;
  }

  /** Runs in the given set of lanes. Runs in all if that is faster, so that must be harmless. */
  public long atLeast(int lanes) {
    int count = Integer.bitCount(lanes);
    if (count > fewLanes && (whole != null || (lanesRunSingly += count) > warmUpCost)) {
      return all();
    }
    long flags = 0;
    for (int rest = lanes; rest != 0; rest = Lanes.rest(rest)) {
      flags |= one(Lanes.first(rest));
    }
    return flags;
  }

  private Kernel compile(Kernel.Form form) {
    Kernel[] kernels = new Kernel[programs.size()];
    for (int i = 0; i < kernels.length; i++) {
      kernels[i] = tile.compiler.kernel(programs.get(i), tile.lanes, tile.width, form);
    }
    return kernels.length == 1 ? kernels[0] : new Sequence(kernels);
  }

  private static final class Sequence extends Kernel {
    private final Kernel[] kernels;

    Sequence(Kernel[] kernels) {
      this.kernels = kernels;
    }

    @Override
    public long run(double[] tile, int lane) {
      long flags = 0;
      for (Kernel kernel : kernels) {
        flags |= kernel.run(tile, lane);
      }
      return flags;
    }
  }
}
