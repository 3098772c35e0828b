package lagwise.kernel.spi.expr;

/**
 * A gather: reads one field of a record that each lane addresses separately in the tile. Programs
 * use only {@link #field}. The other kinds are the steps of the transpose that implements it in
 * vector code.
 *
 * <p>Lane i keeps field j at offset {@code j ^ (i % width)} of its record, where width is the
 * vector length. With this layout a transpose needs only blends and one permutation of each vector.
 *
 * @param row the row of addresses, which is read as it was before the program ran
 * @param lane for a chunk, the lane within the vector whose record is read
 */
public record RecordOperator(Kind kind, int row, int number, int lane) implements Operator {
  /** The operation, which gives {@code number} its meaning. */
  public enum Kind {
    /** Reads that field of each lane's record. */
    FIELD,
    /** Reads a whole vector from one lane's record, starting at that offset. */
    CHUNK,
    /** Gives {@code x[i ^ number]} in each lane i. */
    SWAP,
    /** Gives the second argument in each lane i with {@code (i & number) != 0}, else the first. */
    BLEND
  }

  public static Expr field(Variable address, int field) {
    return Expr.apply(new RecordOperator(Kind.FIELD, address.index(), field, 0));
  }

  @Override
  public long identity() {
    return Apply.mix(
        Apply.mix(((long) row << Integer.SIZE) + kind.name().hashCode()) + number * 64L + lane);
  }
}
