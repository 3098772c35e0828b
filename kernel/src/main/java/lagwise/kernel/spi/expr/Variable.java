package lagwise.kernel.spi.expr;

/** A value that is known only when an expression is evaluated. */
public record Variable(Kind kind, int index) implements Expr {
  public static final Variable TIME = new Variable(Kind.TIME, 0);
  public static final Variable START = new Variable(Kind.START, 0);
  public static final Variable END = new Variable(Kind.END, 0);

  public static final Variable AGE = new Variable(Kind.AGE, 0);

  /** What a variable stands for. */
  public enum Kind {
    TIME,
    /** The start of the span. */
    START,
    /** The end of the span; in a finished member's measures, the time at which it ended. */
    END,
    /** Inside a distributed delay, the variable of integration: the s in x(t - s). */
    AGE,
    PARAMETER,
    STATE,
    /** A state's derivative, which occurs only inside {@link Op#PAST}, in a neutral equation. */
    DERIVATIVE,
    /** A white noise, which occurs only in derivatives, and linearly. */
    NOISE,
    /** A state's value at the start. */
    INITIAL,
    /** One result of a right-hand side that is written in Java. */
    FOREIGN,
    /** A placeholder that means something only to the code that made it. */
    LOCAL,
    /** In a kernel, a row of the tile. */
    ROW,
    /** In a program over a block of rows, a row that is the same in every pass. */
    PINNED_ROW,
    /** In a kernel, a column of the current table entry, which is the same for all lanes. */
    ENTRY,
    /** In a kernel, the row of the tile whose address is in a column of the table entry. */
    INDIRECT_ROW,
    /** In a kernel, the scratch row whose address is in a column of the table entry. */
    INDIRECT_SCRATCH
  }

  public static Variable parameter(int index) {
    return new Variable(Kind.PARAMETER, index);
  }

  public static Variable state(int index) {
    return new Variable(Kind.STATE, index);
  }

  public static Variable derivative(int state) {
    return new Variable(Kind.DERIVATIVE, state);
  }

  public static Variable noise(int index) {
    return new Variable(Kind.NOISE, index);
  }

  public static Variable initial(int index) {
    return new Variable(Kind.INITIAL, index);
  }

  public static Variable local(int index) {
    return new Variable(Kind.LOCAL, index);
  }

  // Hand-written, since bootstrapping a record's own methods delays startup by tens of ms.
  @Override
  public boolean equals(Object other) {
    return other instanceof Variable that && kind == that.kind && index == that.index;
  }

  @Override
  public int hashCode() {
    return 31 * index + kind.name().hashCode();
  }
}
