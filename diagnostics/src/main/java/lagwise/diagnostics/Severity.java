package lagwise.diagnostics;

/** How much a {@link Diagnostic} matters. */
public enum Severity {
  /** A fact about the run, which casts no doubt on the result. */
  NOTE,
  /** There is a result, but it must be read with care. */
  WARNING,
  /** There is no result, or only part of one. */
  ERROR
}
