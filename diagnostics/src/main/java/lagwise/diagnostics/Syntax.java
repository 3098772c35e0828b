package lagwise.diagnostics;

/** How a {@link Message} spells the settings that it names. */
public enum Syntax {
  /** As methods, such as {@code SolverSettings.withRtol(1e-9)}. */
  JAVA,
  /** As flags that can be pasted into a POSIX shell, such as {@code --rtol 1e-9}. */
  COMMAND_LINE
}
