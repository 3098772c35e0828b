package lagwise.bench.internal;

/** The time and the JIT's activity, behind an interface so that tests can simulate them. */
interface Clock {
  /** Returns the seconds since some fixed moment. */
  double seconds();

  /** Returns the seconds spent on compilations that have ended. */
  double compiledSeconds();

  /** Whether a compilation is under way or queued. One kernel can take seconds. */
  boolean isCompiling();
}
