package lagwise.kernel.spi.expr;

/** A number. */
public record Constant(double value) implements Expr {
  public static final Constant ZERO = new Constant(0);
  public static final Constant ONE = new Constant(1);

  // Hand-written, since bootstrapping a record's own methods delays startup by tens of ms.
  @Override
  public boolean equals(Object other) {
    return other instanceof Constant that && Double.compare(value, that.value) == 0;
  }

  @Override
  public int hashCode() {
    return Double.hashCode(value);
  }
}
