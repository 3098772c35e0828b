package lagwise.analysis.internal.ensemble;

import java.util.function.Consumer;
import lagwise.analysis.Progress;
import lagwise.analysis.SpotCheck;
import org.jspecify.annotations.Nullable;

/** Who hears of a run: how far it is, and what a spot check of it finds. */
public record RunListeners(
    Progress progress, SpotCheck.Extent extent, @Nullable Consumer<SpotCheck> spotCheck) {
  public static final RunListeners NONE =
      new RunListeners((done, total) -> {}, SpotCheck.Extent.AFFORDABLE, null);

  public RunListeners with(Progress other) {
    return new RunListeners(other, extent, spotCheck);
  }
}
