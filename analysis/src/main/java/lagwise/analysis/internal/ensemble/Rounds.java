package lagwise.analysis.internal.ensemble;

/** The members of a run, in rounds whose results decide whether there is another. */
public interface Rounds {
  Members current();

  /** Returns how many members the earlier rounds had. */
  default long membersBefore() {
    return 0;
  }

  /** Moves to the next round once the current one is solved, or returns false at the end. */
  default boolean advance() {
    return false;
  }
}
