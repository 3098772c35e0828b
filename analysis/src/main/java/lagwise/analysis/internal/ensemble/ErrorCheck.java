package lagwise.analysis.internal.ensemble;

import lagwise.analysis.internal.accuracy.ReferenceSettings;
import lagwise.solver.SolverSettings;

/** Forwards to {@link ReferenceSettings}. */
public final class ErrorCheck {
  private ErrorCheck() {}

  public static SolverSettings tightened(SolverSettings settings) {
    return ReferenceSettings.tightened(settings);
  }

  public static SolverSettings tightened(SolverSettings settings, double rtol, double factor) {
    return ReferenceSettings.tightened(settings, rtol, factor);
  }
}
