package lagwise.models.internal.syntax;

/** How large a model may be. The manual states these numbers. */
public final class Limits {
  public static final int CHARACTERS = 1_000_000;
  public static final int NESTING = 100;

  /** The equations that a text may spell out, each of which may need code of its own. */
  public static final int EQUATIONS = 5_000;

  public static final int STATES = 100_000;
  public static final int INDEX_VALUES = 100_000;
  public static final int ARRAY_ELEMENTS = 100_000_000;
  public static final int EVENTS_OF_A_STATEMENT = 5_000;

  /** The operations in unrolled arrays and sums. */
  public static final int ARRAY_OPERATIONS = 20_000_000;

  /** The operations that inlining functions and delayed expressions may add to a model. */
  public static final int EXPANSION = 300_000;

  /** The length of an SBML file, and of its external files together. */
  public static final int SBML_CHARACTERS = 50_000_000;

  /** The depth of XML elements, and of MathML with its functions inlined. */
  public static final int SBML_NESTING = 1_000;

  /** The elements outside MathML, counted for each instance of a submodel. */
  public static final int SBML_ELEMENTS = 500_000;

  /** The elements of a file, and of MathML with its functions inlined. */
  public static final int SBML_OPERATIONS = 2_000_000;

  public static final int SBML_FILES = 1_000;
  public static final int SBML_ALGEBRAIC_RULES = 500;

  private Limits() {}
}
