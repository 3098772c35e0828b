package lagwise.solver.internal.step;

import java.util.ArrayList;
import java.util.List;
import lagwise.kernel.spi.KernelCompiler;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.Method;
import lagwise.solver.internal.control.AdaptiveSteps;
import lagwise.solver.internal.control.FailureDetector;
import lagwise.solver.internal.control.FixedSteps;
import lagwise.solver.internal.control.PulseGuard;
import lagwise.solver.internal.control.ShortDelayPolicy;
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
import lagwise.solver.internal.past.History;
import lagwise.solver.internal.past.Lags;
import lagwise.solver.internal.past.Segment;
import lagwise.solver.internal.rhs.Binder;
import lagwise.solver.internal.rhs.NeutralGain;
import lagwise.solver.internal.rhs.RhsEvaluator;
import lagwise.solver.internal.system.Equations;
import lagwise.solver.internal.tile.Hoister;
import lagwise.solver.internal.tile.InputRows;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.StepState;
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
    // The tile.
    Rows rows = new Rows(new Tile(lanes, vector, equations.isSmall(), compiler), equations);
    Hoister hoister = new Hoister(rows);
    InputRows inputs = new InputRows(rows, equations, hoister);
    StepState steps = new StepState(rows);

    // The past, the right-hand side and the method.
    Segment segment = new Segment(rows, method.terms());
    Lags lags = new Lags(rows, hoister, segment);
    Binder binder = new Binder(rows, equations, inputs, hoister, lags);
    History past = new History(rows, equations, inputs, hoister, segment, lags, steps, fixedStep);
    RhsEvaluator rhs =
        new RhsEvaluator(rows, equations, hoister, binder, past, method.lookupNodes());
    Scheme scheme = method.bind(rows, segment, rhs);
    DenseOutput denseOutput = new DenseOutput(rows, segment, scheme, equations.interpolated.size());

    // Where steps must end, and what is reported.
    EventFunction.Registry watched = new EventFunction.Registry(rows.tile);
    Breakpoints breakpoints =
        new Breakpoints(
            rows,
            equations,
            inputs,
            past,
            new NeutralGain(rows.tile, binder, rhs),
            watched,
            method.trackedOrder(),
            fixedStep);
    Switches switches = new Switches(rows, hoister, binder, watched, breakpoints);
    CrossingEvents crossings = new CrossingEvents(rows, equations, binder, watched);
    Events events =
        new Events(
            rows,
            equations,
            inputs,
            hoister,
            binder,
            past,
            rhs.noiseFactors,
            crossings,
            breakpoints);
    List<Peaks.Tracker> trackers = Peaks.track(rows, equations, binder, watched);
    EventFunctions eventFunctions = new EventFunctions(rows, hoister, past, denseOutput, watched);
    EventLocator locator = new EventLocator(rows, steps, denseOutput, eventFunctions, crossings);
    StopHandler stopHandler =
        new StopHandler(rows, hoister, past, rhs, breakpoints, switches, events, eventFunctions);
    Peaks peaks = new Peaks(rows, trackers, eventFunctions, locator);
    Outputs outputs = new Outputs(rows, equations, hoister, binder, past, denseOutput);
    Measures measures =
        new Measures(rows, equations, inputs, hoister, binder, past, denseOutput, peaks.results());
    Results results = new Results(rows, outputs, peaks, measures);

    // Step control, whose kernels also compute the flags that the layers above need.
    StepRule rule =
        fixedStep
            ? new FixedSteps(rows)
            : new AdaptiveSteps(
                rows,
                steps,
                scheme.error(),
                method,
                new ShortDelayPolicy(rows, past.shortestDelay(), rhs.reader, method.terms()));
    FailureDetector failureDetector =
        new FailureDetector(rows, equations, steps, rule, past, rhs, scheme.stabilityLimit());
    SmallStateGuard smallStateGuard = new SmallStateGuard(rows, equations, rhs, fixedStep);
    PulseGuard pulseGuard =
        new PulseGuard(
            rows,
            equations,
            hoister,
            steps,
            past,
            rhs.reader,
            binder.smoothDerivatives,
            eventFunctions.unpredicted(binder),
            fixedStep);
    List<Program> fused = new ArrayList<>(denseOutput.fitInterpolated());
    fused.add(smallStateGuard.follow());
    StepControl control =
        new StepControl(
            rows,
            steps,
            rule,
            scheme,
            past,
            rhs.reader,
            pulseGuard,
            fixedStep
                ? null
                : past.pulseGuard(
                    rhs.reader, eventFunctions.lags(), breakpoints.minUntrackedPulse()),
            new StepControl.FusedWork(
                fused,
                smallStateGuard.orNeedsCheck(failureDetector.needsCheck()),
                results.areDue()));

    SharedMesh mesh = null;
    if (fixedStep
        && scheme instanceof RungeKutta stages
        && MeshKernels.isApplicable(rows, method, rhs, past)
        && stopHandler.arePredictable()
        && results.needOnlyStates()) {
      MeshKernels kernels =
          new MeshKernels(
              rows, equations, past, method, stages, rhs, failureDetector.goesNegative());
      mesh = new SharedMesh(rows, hoister, steps, past, kernels, control, stopHandler, outputs);
    }
    LaneMembers members =
        new LaneMembers(
            rows, inputs, steps, control, stopHandler, failureDetector, smallStateGuard, results);
    rows.tile.allocate();
    return new Stepper(rows, control, scheme, past, locator, results, members, mesh);
  }
}
