package lagwise.io.internal.files;

import lagwise.io.OutputPlan;

/** The plan of the job on this thread, for callers that do not pass it on. */
public final class ImplicitPlan {
  private static final ThreadLocal<OutputPlan> CURRENT = ThreadLocal.withInitial(OutputPlan::new);

  private ImplicitPlan() {}

  public static OutputPlan swap(OutputPlan plan) {
    OutputPlan outer = CURRENT.get();
    CURRENT.set(plan);
    return outer;
  }

  public static OutputPlan current() {
    return Boolean.getBoolean("explicit") ? new OutputPlan() : CURRENT.get();
  }
}
