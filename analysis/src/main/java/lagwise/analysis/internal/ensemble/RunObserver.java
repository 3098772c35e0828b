package lagwise.analysis.internal.ensemble;

import java.util.function.Consumer;
import lagwise.solver.spi.run.Batch;
import lagwise.solver.spi.run.RunReport;

/** Follows one run, as a spot check does: it sees each batch in order, and then the report. */
public record RunObserver(Consumer<Batch> onBatch, Consumer<RunReport> onFinish) {
  static final RunObserver NONE = new RunObserver(batch -> {}, report -> {});

  /** Creates an observer for each run. */
  public interface Factory {
    RunObserver create(MemberRunner runner, Members members);
  }
}
