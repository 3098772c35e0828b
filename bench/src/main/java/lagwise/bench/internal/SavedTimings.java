package lagwise.bench.internal;

/** Forwards to {@link lagwise.bench.BenchmarkRun}. */
public final class SavedTimings {
  public static final java.util.List<String> COLUMNS = lagwise.bench.BenchmarkRun.COLUMNS;

  private SavedTimings() {}
}
