package lagwise.kernel.spi.expr;

/**
 * Reads a field of the record that each lane has at an address of its own in the tile. {@link
 * #field} is all that programs use; the other kinds are the transposes that vectors do it with.
 *
 * <p>So that a transpose needs only blends and one permutation of each row, lane i keeps field j at
 * place {@code j ^ (i % width)} of its record, where the width is that of the tile's vectors.
 *
 * @param row the row of addresses, which is read as it was before the program ran
 */
public record RecordOperator(Kind kind, int row, int number, int lane) implements Operator {
  /** What is done with the number. */
  public enum Kind {
    /** Gives that field of each lane's record. */
    FIELD,
    /** Gives a vector of one lane's record, from that place on. */
    LINE,
    /** Gives {@code x[i ^ number]} at each place i. */
    SWAP,
    /** Gives the second argument at the places that have the number's bit, else the first. */
    MIX
  }

  public static Expr field(Variable address, int field) {
    return Expr.apply(new RecordOperator(Kind.FIELD, address.index(), field, 0));
  }

  @Override
  public double evaluate(double a, double b, double c) {
    throw new IllegalStateException(this + " needs a tile");
  }

  @Override
  public boolean isPointwise() {
    return false;
  }

  @Override
  public long identity() {
    return Apply.mix(
        Apply.mix(((long) row << Integer.SIZE) + kind.name().hashCode()) + number * 64L + lane);
  }
}
