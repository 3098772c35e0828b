package lagwise.analysis.internal.accuracy;

import lagwise.solver.Method;
import lagwise.solver.SolverSettings;

/** Settings for a reference solve, whose error is far below that of the run that it checks. */
public final class ReferenceSettings {
  static final double MIN_RTOL = 1e-14;

  /** Lets a reference solve resolve the small states that the run's atol left uncontrolled. */
  static final double ATOL_FACTOR = 1e-6;

  private static final double MAX_RTOL = 1e-10;
  private static final double RTOL_FACTOR = 1e-4;

  private ReferenceSettings() {}

  /** Returns settings with tolerances at least 10,000 times smaller, as far as rounding allows. */
  public static SolverSettings tightened(SolverSettings settings) {
    double rtol = Math.max(MIN_RTOL, Math.min(MAX_RTOL, settings.rtol() * RTOL_FACTOR));
    return tightened(settings, rtol, Math.min(1, rtol / settings.rtol()));
  }

  /**
   * Returns adaptive {@code dop853}, or the stiff method, at this rtol and with every atol scaled.
   */
  public static SolverSettings tightened(SolverSettings settings, double rtol, double atolFactor) {
    SolverSettings tight =
        settings
            .withMethod(settings.method() == Method.STIFF ? Method.STIFF : Method.DOP853)
            .withSwitchWhenStiff(settings.switchesWhenStiff())
            .withAdaptiveStep()
            .withRtol(rtol)
            .withAtol(settings.atol() * atolFactor)
            .withMaxSteps(Math.max(settings.maxSteps(), SolverSettings.defaults().maxSteps()));
    for (String state : settings.stateAtol().keySet()) {
      tight = tight.withAtol(state, settings.atol(state) * atolFactor);
    }
    return tight;
  }

  /**
   * Returns settings that also cut atol and bound the step. A smaller rtol alone could miss what
   * the run missed: a narrow pulse that a step passes over, or a state below atol.
   */
  static SolverSettings independent(SolverSettings settings, double rtol, double maxStep) {
    SolverSettings tight = tightened(settings, rtol, ATOL_FACTOR);
    return maxStep > 0 ? tight.withMaxStep(Math.min(maxStep, settings.maxStep())) : tight;
  }
}
