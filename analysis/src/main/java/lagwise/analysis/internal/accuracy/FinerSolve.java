package lagwise.analysis.internal.accuracy;

import static lagwise.diagnostics.text.MessageFormats.round;

import java.util.Optional;
import lagwise.analysis.internal.ensemble.MemberRunner;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.solver.SolverSettings;
import lagwise.solver.Vectors;

/**
 * Settings that are more accurate than a run's, and keep its method, whose kernels are compiled.
 *
 * @param order that of the error in a fixed step; 0 if the step is adaptive
 */
public record FinerSolve(SolverSettings run, SolverSettings settings, int order) {
  /** The limit of {@link SolverSettings#withHalvedStep}. */
  static final int MAX_HALVINGS = 5;

  /** Returns half the step or smaller tolerances, unless the step cannot be halved again. */
  public static Optional<FinerSolve> of(MemberRunner runner) {
    SolverSettings run = runner.settings().withVectors(Vectors.OFF);
    if (run.step().isEmpty()) {
      double rtol = SampleCheck.tighterRtol(run);
      SolverSettings tight =
          ReferenceSettings.tightened(run, rtol, Math.min(1, rtol / run.rtol()))
              .withMethod(run.method())
              .withSwitchWhenStiff(run.switchesWhenStiff());
      return Optional.of(new FinerSolve(run, tight, 0));
    }
    if (run.halvings() == MAX_HALVINGS) {
      return Optional.empty();
    }
    // With noise, the weak order is 1.
    int order = runner.definition().system().hasNoise() ? 1 : run.method().order();
    return Optional.of(new FinerSolve(run, halved(run), order));
  }

  static SolverSettings halved(SolverSettings run) {
    return run.withHalvedStep().withMaxSteps(2 * Math.min(run.maxSteps(), Long.MAX_VALUE / 2));
  }

  /** Returns the run's error as a multiple of its difference from the finer solve. */
  public double richardsonFactor() {
    return order == 0 ? 1 : 1 / (1 - Math.scalb(1.0, -order));
  }

  public String cause() {
    return order == 0 ? "the solver's error" : "the step";
  }

  /** Returns settings that should divide the error by twice this factor, within reason. */
  public Message remedy(double excess) {
    double factor = Math.min(1e6, 2 * excess);
    if (order > 0) {
      double divisor = Math.max(2, Math.min(100, StrictMath.pow(factor, 1.0 / order)));
      return Message.of("{}", Setting.STEP.to(round(run.step().orElseThrow() / divisor, 1)));
    }
    double divisor = StrictMath.pow(10, Math.ceil(StrictMath.log10(factor)));
    return Message.of(
        "{} and {}",
        Setting.RTOL.to(round(Math.max(ReferenceSettings.MIN_RTOL, run.rtol() / divisor), 1)),
        Setting.ATOL.to(round(run.atol() / divisor, 1)));
  }
}
