package lagwise.solver.internal.step;

/** How much of the heap a stepper takes. */
public final class StepperMemory {
  private StepperMemory() {}

  /** Returns the size of the tile, which holds the lanes' rows and their histories so far. */
  public static long bytes(Stepper stepper) {
    return (long) stepper.rows.tile.data.length * Double.BYTES;
  }
}
