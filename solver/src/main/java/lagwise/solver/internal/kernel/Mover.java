package lagwise.solver.internal.kernel;

/** Copies numbers between some rows of a tile and one record for each lane. */
public abstract class Mover {
  protected Mover() {}

  /** Copies for each lane in the mask; its record begins at its offset in its array. */
  public abstract void move(double[] tile, int lanes, double[][] arrays, int[] offsets);
}
