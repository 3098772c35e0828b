package lagwise.kernel.spi.expr;

/** An operator that only marks its one argument, and is taken out before anything is compiled. */
public enum Marker implements Operator {
  /** In a queued event's assignment: a value that is taken at the firing, not at the trigger. */
  LATER;

  @Override
  public long identity() {
    return name().hashCode();
  }
}
