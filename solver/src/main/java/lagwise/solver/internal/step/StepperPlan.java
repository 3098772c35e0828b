package lagwise.solver.internal.step;

import java.util.ArrayList;
import java.util.List;
import lagwise.kernel.spi.KernelCompiler;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.Method;
import lagwise.solver.internal.control.AdaptiveSteps;
import lagwise.solver.internal.control.FailureDetector;
import lagwise.solver.internal.control.FixedSteps;
import lagwise.solver.internal.control.PulseGuard;
import lagwise.solver.internal.control.SmallStateGuard;
import lagwise.solver.internal.control.StepControl;
import lagwise.solver.internal.control.StepRule;
import lagwise.solver.internal.events.Breakpoints;
import lagwise.solver.internal.events.CrossingEvents;
import lagwise.solver.internal.events.EventFunction;
import lagwise.solver.internal.events.EventFunctions;
import lagwise.solver.internal.events.EventLocator;
import lagwise.solver.internal.events.Events;
import lagwise.solver.internal.events.StopHandler;
import lagwise.solver.internal.events.Switches;
import lagwise.solver.internal.lockstep.MeshKernels;
import lagwise.solver.internal.lockstep.SharedMesh;
import lagwise.solver.internal.method.DenseOutput;
import lagwise.solver.internal.method.RungeKutta;
import lagwise.solver.internal.method.Scheme;
import lagwise.solver.internal.output.Measures;
import lagwise.solver.internal.output.Outputs;
import lagwise.solver.internal.output.Peaks;
import lagwise.solver.internal.output.Results;
import lagwise.solver.internal.past.DelayedPulseGuard;
import lagwise.solver.internal.past.History;
import lagwise.solver.internal.past.Lags;
import lagwise.solver.internal.past.Segment;
import lagwise.solver.internal.rhs.Binder;
import lagwise.solver.internal.rhs.NeutralGain;
import lagwise.solver.internal.rhs.RhsEvaluator;
import lagwise.solver.internal.system.Equations;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/** What a stepper is specialised to, and how one is put together, layer by layer from below. */
public record StepperPlan(Scheme.Factory method, boolean fixedStep, int lanes, boolean vector) {
  /** Returns a key for maps, whose hashing costs a cold start less than a record's does. */
  public List<Object> identity() {
    return List.of(method.identity(), fixedStep, lanes, vector);
  }

  /** Returns the plan for members that prove stiff. */
  public StepperPlan stiff() {
    return new StepperPlan(Scheme.Factory.of(Method.STIFF), false, lanes, vector);
  }

  public Stepper build(Equations equations, KernelCompiler compiler) {
    Rows rows =
        new Rows(new Tile(lanes, vector, equations.isSmall(), compiler), equations, fixedStep);

    // The past, the right-hand side and the method.
    Segment segment = new Segment(rows, method.terms());
    Lags lags = new Lags(rows, segment);
    Binder binder = new Binder(rows, lags);
    History past = new History(rows, segment, lags);
    RhsEvaluator rhs = new RhsEvaluator(rows, binder, past, method.lookupNodes());
    Scheme scheme = method.bind(rows, segment, rhs);
    DenseOutput denseOutput = new DenseOutput(rows, segment, scheme);

    // Where steps must end, and what is reported.
    EventFunction.Registry watched = new EventFunction.Registry(rows.tile);
    NeutralGain gain = new NeutralGain(rows.tile, binder, rhs);
    Breakpoints breakpoints = new Breakpoints(rows, past, gain, watched, method.trackedOrder());
    Switches switches = new Switches(rows, binder, watched, breakpoints);
    CrossingEvents crossings = new CrossingEvents(rows, binder, watched);
    Events events = new Events(rows, binder, past, rhs.noiseFactors, crossings, breakpoints);
    List<Peaks.Tracker> trackers = Peaks.track(rows, binder, watched);
    EventFunctions eventFunctions = new EventFunctions(rows, past, denseOutput, watched);
    EventLocator locator = new EventLocator(rows, denseOutput, eventFunctions, crossings);
    StopHandler stopHandler =
        new StopHandler(rows, past, rhs, breakpoints, switches, events, eventFunctions);
    Peaks peaks = new Peaks(rows, trackers, eventFunctions, locator);
    Outputs outputs = new Outputs(rows, binder, past, denseOutput);
    Measures measures = new Measures(rows, binder, past, denseOutput, peaks.results());
    Results results = new Results(rows, outputs, peaks, measures);

    // Step control, whose kernels also compute the flags that the layers above need.
    StepRule rule =
        fixedStep
            ? new FixedSteps(rows)
            : new AdaptiveSteps(rows, scheme.error(), method, past, rhs.reader);
    FailureDetector failureDetector =
        new FailureDetector(rows, rule, past, rhs, scheme.stabilityLimit());
    SmallStateGuard smallStateGuard = new SmallStateGuard(rows, rhs);
    List<Expr> sampled = eventFunctions.unpredicted(binder);
    PulseGuard pulseGuard =
        new PulseGuard(rows, past, rhs.reader, binder.smoothDerivatives, sampled);
    List<Program> fused = new ArrayList<>(denseOutput.fitInterpolated);
    fused.add(smallStateGuard.follow());
    DelayedPulseGuard delayedPulses =
        fixedStep
            ? null
            : past.pulseGuard(rhs.reader, eventFunctions.lags(), breakpoints.minUntrackedPulse());
    Expr needsCheck = smallStateGuard.orNeedsCheck(failureDetector.needsCheck());
    StepControl.FusedWork work = new StepControl.FusedWork(fused, needsCheck, results.areDue());
    StepControl control =
        new StepControl(rows, rule, scheme, past, rhs.reader, pulseGuard, delayedPulses, work);

    SharedMesh mesh = null;
    if (fixedStep
        && scheme instanceof RungeKutta stages
        && MeshKernels.isApplicable(rows, method, rhs, past)
        && stopHandler.arePredictable()
        && results.needOnlyStates()) {
      MeshKernels kernels =
          new MeshKernels(rows, past, method, stages, rhs, failureDetector.goesNegative());
      mesh = new SharedMesh(rows, past, kernels, control, stopHandler, outputs);
    }
    LaneMembers members =
        new LaneMembers(rows, control, stopHandler, failureDetector, smallStateGuard, results);
    rows.tile.allocate();
    return new Stepper(rows, control, scheme, past, locator, results, members, mesh);
  }
}
