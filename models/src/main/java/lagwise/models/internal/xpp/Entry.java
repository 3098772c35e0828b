package lagwise.models.internal.xpp;

import java.util.List;
import java.util.Set;
import lagwise.solver.BadInputException;

/**
 * One declaration or equation of an XPPAUT file. A line such as {@code par a=1, b=2} gives several.
 *
 * @param name as the file spells it, or empty
 * @param value a formula or a number; of an event, all that follows the keyword
 */
record Entry(Kind kind, Line line, String name, List<String> formals, String value) {
  enum Kind {
    PARAMETER,
    NUMBER,
    DERIVED,
    STATE,
    FIXED,
    /** A {@code wiener}. */
    NOISE,
    FUNCTION,
    /** Its value is all that follows its name. */
    TABLE,
    AUX,
    /** {@code init x=1}. */
    INIT,
    /** {@code x(0)=1}, which gives the history too. */
    HISTORY,
    /** {@code x[1..4](0)=formula}, which overrides the other two and gives no history. */
    ARRAY_INIT,
    GLOBAL,
    /** A comment, an empty line, or a statement that does not bear on the solution. */
    REMARK;

    /** The kinds of name that a formula defines. */
    static final Set<Kind> FORMULAS = Set.of(FUNCTION, FIXED, DERIVED);

    boolean isConstant() {
      return this == PARAMETER || this == NUMBER || this == DERIVED;
    }

    boolean definesName() {
      return isConstant() || this == STATE || this == FIXED || this == NOISE || isCalled();
    }

    boolean isVariable() {
      return this == STATE || this == FIXED || this == NOISE;
    }

    boolean isCalled() {
      return this == FUNCTION || this == TABLE;
    }
  }

  Entry(Kind kind, Line line, String name, String value) {
    this(kind, line, name, List.of(), value);
  }

  /** Returns the name in lower case, by which it is looked up. */
  String key() {
    return DeclaredNames.key(name);
  }

  /** Returns an error that points at the name. */
  BadInputException error(String template, Object... arguments) {
    return line.error(name, template, arguments);
  }

  /** Warns at the name. */
  void warn(String template, Object... arguments) {
    line.warn(name, template, arguments);
  }
}
