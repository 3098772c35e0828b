package lagwise.io.spi;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import lagwise.io.OutputPlan;

/** Forwards to {@link OutputPlan}. */
public final class PlannedOutputs {
  private final OutputPlan plan = new OutputPlan();

  public void add(String name, Path file) {
    plan.add(name, file);
  }

  public void addTable(String name, Path file, List<List<String>> headers) {
    plan.addTable(name, file, headers);
  }

  public void spare(Path input) {
    plan.checkInput(input);
  }

  public <T> T spareInputsOf(Supplier<T> job) {
    return plan.run(job);
  }
}
