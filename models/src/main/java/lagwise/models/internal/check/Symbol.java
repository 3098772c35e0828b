package lagwise.models.internal.check;

import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;

/** An entry of the symbol table. A function's value is its body, in terms of {@link #formal}. */
record Symbol(Kind kind, Expr value, int arity) {
  static final Symbol DELAY = new Symbol(Kind.DELAY, Variable.AGE);

  enum Kind {
    PARAMETER("a parameter"),
    STATE("a state"),
    INITIAL("an initial value"),
    NOISE("a noise"),
    DELAY("a distributed delay"),
    NAMED("a named expression"),
    /** An input table, or a name that was defined as {@code f(t)}. */
    SERIES("a function of time"),
    FUNCTION("a function"),
    ARGUMENT("an argument"),
    COLUMN("a column of the schedule"),
    INDEX("an index"),
    /** An array without its subscripts. */
    ARRAY("an array"),
    /** A structural zero of a sparse matrix of parameters, which has no variable. */
    STRUCTURAL_ZERO("a zero of a matrix that is mostly zeros"),
    CONSTANT("a number"),
    TIME("the time");

    private final String phrase;

    Kind(String phrase) {
      this.phrase = phrase;
    }

    String phrase() {
      return phrase;
    }

    boolean isSettable() {
      return this == PARAMETER || this == STATE || this == INITIAL;
    }

    /** Returns whether {@code X(time)} is allowed. */
    boolean hasPast() {
      return this == STATE || this == NAMED || this == SERIES;
    }
  }

  Symbol(Kind kind, Expr value) {
    this(kind, value, 0);
  }

  /** Returns the symbol of a parameter, a state, an initial value or a noise. */
  static Symbol variable(Kind kind, int index) {
    return new Symbol(kind, new Variable(Variable.Kind.valueOf(kind.name()), index));
  }

  boolean isVariable() {
    return kind == Kind.ARRAY || !(value instanceof Constant);
  }

  /**
   * Returns a function's formal argument. Its index is negative, so that it cannot collide with a
   * local variable in the caller's arguments.
   */
  static Expr formal(int index) {
    return Variable.local(-1 - index);
  }
}
