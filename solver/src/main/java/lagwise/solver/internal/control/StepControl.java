package lagwise.solver.internal.control;

import java.util.ArrayList;
import java.util.List;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.SolverSettings;
import lagwise.solver.internal.method.Scheme;
import lagwise.solver.internal.past.DelayedPulseGuard;
import lagwise.solver.internal.past.History;
import lagwise.solver.internal.past.StageReader;
import lagwise.solver.internal.tile.CompiledProgram;
import lagwise.solver.internal.tile.Lanes;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.StepState;
import lagwise.solver.internal.tile.Tile;
import org.jspecify.annotations.Nullable;

/** Chooses each lane's step size, accepts or rejects the step, and advances: one kernel each. */
public final class StepControl {
  /**
   * Other layers' work that is fused into the kernel that accepts or rejects a step.
   *
   * @param programs run before the decision
   * @param suspect whether the lane must be examined for a failure
   * @param due whether the step passes an output time
   */
  public record FusedWork(List<Program> programs, Expr suspect, Expr due) {}

  private final Rows rows;
  private final StepState steps;
  private final StepRule rule;
  private final Scheme scheme;
  private final History past;
  private final StageReader reader;
  private final PulseGuard pulseGuard;
  private final @Nullable DelayedPulseGuard delayedPulses;
  private final CompiledProgram plan;
  private final CompiledProgram accept;
  private final CompiledProgram advance;
  private int due;

  public StepControl(
      Rows rows,
      StepRule rule,
      Scheme scheme,
      History past,
      StageReader reader,
      PulseGuard pulseGuard,
      @Nullable DelayedPulseGuard delayedPulses,
      FusedWork fused) {
    this.rows = rows;
    steps = rows.steps;
    this.rule = rule;
    this.scheme = scheme;
    this.past = past;
    this.reader = reader;
    this.pulseGuard = pulseGuard;
    this.delayedPulses = delayedPulses;
    plan = rows.tile.bind(planningProgram());
    accept = rows.tile.bind(acceptanceProgram(fused));
    advance = rows.tile.bind(advanceProgram(scheme.nextDerivative()));
  }

  public void prepare(SolverSettings settings) {
    rule.prepare(settings);
    scheme.prepare(settings);
    pulseGuard.prepare(settings);
  }

  /** Starts a lane whose state and derivative are known, on the Brownian path with this number. */
  public void begin(int lane, long path) {
    scheme.begin(lane, path);
    rule.begin(lane);
    pulseGuard.begin(lane);
    if (delayedPulses != null) {
      delayedPulses.begin(lane);
    }
  }

  /** Called once a lane has been handled at a stop, and knows its next one. */
  public void afterStop(int lane) {
    rule.afterStop(lane);
  }

  /** Sets the step of at least these lanes. */
  public void plan(int lanes) {

    past.beginStep(lanes, plan.all(), reader);
  }

  /** Sets one lane's step without beginning it, to find where it would end. */
  public void predict(int lane) {
    plan.one(lane);
  }

  /** Returns those of these lanes whose step is accepted. */
  public int accept(int lanes) {
    long flags = accept.all();
    int accurate = Lanes.firstFlag(flags) & lanes & ~rows.statuses.lanes();
    accurate &= ~pulseGuard.tooLong();
    int accepted = past.review(delayedPulses == null ? accurate : delayedPulses.review(accurate));
    due = Lanes.secondFlag(flags) & accepted;
    return accepted;
  }

  /** Returns the lanes whose step was accepted and passes an output time. */
  public int due() {
    return due;
  }

  /** Advances the accepted lanes, and returns those of these that are at a stop or need a check. */
  public int advance(int lanes) {
    return Lanes.firstFlag(advance.all()) & lanes;
  }

  private Program planningProgram() {
    StepRule.Proposal free = rule.propose();
    Expr landsFrom = rows.stop.minus(rows.resolution(rows.stop));
    Expr end = free.furthestEnd().below(landsFrom).select(free.end(), rows.stop);
    Expr h = end.minus(rows.time);
    Program program =
        free.program()
            .set(rows.end, end)
            .set(rows.step, h)
            .set(rows.inverseStep, Constant.ONE.dividedBy(h));
    return past.plan(program, free.iterates(), reader);
  }

  private List<Program> acceptanceProgram(FusedWork fused) {
    StepRule.Acceptance verdict = rule.accept();
    Expr suspect = verdict.stepUnderflow().or(fused.suspect());
    List<Program> programs = new ArrayList<>(List.of(verdict.estimate()));
    programs.addAll(fused.programs());
    programs.add(
        verdict
            .program()
            .set(steps.accepted, verdict.accepted())
            .set(steps.needsCheck, suspect)
            .flag(verdict.accepted())
            .flag(fused.due()));
    return programs;
  }

  private List<Program> advanceProgram(Tile.Block nextDerivative) {
    Expr moves = Tile.pinned(steps.accepted);
    Variable derivative = rows.derivative.swept();
    return List.of(
        new Program(rows.state.size())
            .set(rows.state.swept(), moves.select(rows.next.swept(), rows.state.swept()))
            .set(derivative, moves.select(nextDerivative.swept(), derivative)),
        new Program()
            .set(rows.time, steps.accepted.select(rows.end, rows.time))
            .flag(steps.needsCheck.or(steps.accepted.and(rows.end.equalTo(rows.stop))))
            .set(steps.proposedStep, steps.nextProposedStep)
            .set(steps.attemptedSteps, steps.attemptedSteps.plus(1))
            .set(steps.acceptedSteps, steps.acceptedSteps.plus(steps.accepted))
            .then(reader.afterStep(steps.accepted)));
  }
}
