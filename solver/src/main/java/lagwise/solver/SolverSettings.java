package lagwise.solver;

import java.util.Collections;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * The method, tolerances and limits of a solve. Immutable: each {@code with} method returns a copy.
 *
 * <pre>{@code
 * SolverSettings tight = SolverSettings.defaults().withMethod(Method.DOP853).withRtol(1e-10);
 * SolverSettings fixed = SolverSettings.defaults().withMethod(Method.RK4).withStep(0.25);
 * }</pre>
 */
public final class SolverSettings implements Cloneable {
  private static final double MIN_RTOL = 1e-15;
  private static final int MAX_THREADS = 1024;
  private static final int MAX_HALVINGS = 5;
  private static final long DEFAULT_MAX_STEPS = 10_000_000;

  private Method method = Method.DP5;
  private boolean switchesWhenStiff = true;
  private double rtol = 1e-6;
  private double atol = 1e-9;
  private Map<String, Double> stateAtol = Map.of();
  private OptionalDouble step = OptionalDouble.empty();
  private int halvings;
  private long seed;
  private double maxStep = Double.POSITIVE_INFINITY;
  private OptionalLong maxSteps = OptionalLong.empty();
  private int threads = Runtime.getRuntime().availableProcessors();
  private Vectors vectors = Vectors.AUTO;

  private SolverSettings() {}

  /**
   * Returns {@code dp5} at rtol 1e-6 and atol 1e-9, on all cores. A member that proves stiff
   * changes to the stiff method.
   */
  public static SolverSettings defaults() {
    return new SolverSettings();
  }

  /** Sets the method, and turns off the automatic switch to the stiff method. */
  public SolverSettings withMethod(Method method) {
    return changed(copy -> copy.method = method).withSwitchWhenStiff(false);
  }

  /** Sets whether a member that proves stiff is solved by {@link Method#STIFF} instead. */
  public SolverSettings withSwitchWhenStiff(boolean switches) {
    return changed(copy -> copy.switchesWhenStiff = switches);
  }

  /**
   * Sets the relative tolerance of each step's error, from 1e-15 up to but excluding 1.
   *
   * @throws BadInputException if it is outside that range
   */
  public SolverSettings withRtol(double rtol) {
    require(rtol >= MIN_RTOL && rtol < 1, "rtol must be at least 1e-15 and below 1", rtol);
    return changed(copy -> copy.rtol = rtol);
  }

  /**
   * Sets the absolute tolerance of every state that has none of its own.
   *
   * @throws BadInputException if it is negative or not finite
   */
  public SolverSettings withAtol(double atol) {
    require(atol >= 0 && Double.isFinite(atol), "atol must be 0 or more", atol);
    return changed(copy -> copy.atol = atol);
  }

  /**
   * Sets the absolute tolerance of one state, or of all an array's that have none of their own.
   *
   * @throws BadInputException if it is negative or not finite
   */
  public SolverSettings withAtol(String state, double atol) {
    require(atol >= 0 && Double.isFinite(atol), "atol of " + state + " must be 0 or more", atol);
    Map<String, Double> all = new TreeMap<>(stateAtol);
    all.put(state, atol);
    return changed(copy -> copy.stateAtol = Collections.unmodifiableMap(all));
  }

  /**
   * Fixes the step. Steps still end early at breakpoints, and the error is not controlled.
   *
   * @throws BadInputException unless it is positive and finite
   */
  public SolverSettings withStep(double step) {
    require(step > 0 && Double.isFinite(step), "the step must be positive", step);
    return withStep(OptionalDouble.of(step), 0);
  }

  /**
   * Halves the fixed step, up to five times. A model with noise keeps its Brownian paths, so the
   * change in a result is that of the step alone.
   *
   * @throws BadInputException if the step is not fixed, or was halved five times
   */
  public SolverSettings withHalvedStep() {
    require(step.isPresent(), "only a fixed step can be halved, so it must be positive", 0);
    require(halvings < MAX_HALVINGS, "the number of halvings must be at most 5", halvings + 1);
    return withStep(OptionalDouble.of(step.getAsDouble() / 2), halvings + 1);
  }

  private SolverSettings withStep(OptionalDouble length, int timesHalved) {
    return changed(
        copy -> {
          copy.step = length;
          copy.halvings = timesHalved;
        });
  }

  /** Sets the seed of a model's noise. */
  public SolverSettings withSeed(long seed) {
    return changed(copy -> copy.seed = seed);
  }

  /** Lets the method choose its steps again. */
  public SolverSettings withAdaptiveStep() {
    return withStep(OptionalDouble.empty(), 0);
  }

  /**
   * Bounds the adaptive step, so that it cannot pass over a narrow feature of the states. A step
   * then also passes over no more than a few of the steps that its delays look back on.
   *
   * @throws BadInputException unless it is positive
   */
  public SolverSettings withMaxStep(double maxStep) {
    require(maxStep > 0, "the longest step must be positive", maxStep);
    return changed(copy -> copy.maxStep = maxStep);
  }

  /**
   * Sets how many steps one member may try.
   *
   * @throws BadInputException unless it is positive
   */
  public SolverSettings withMaxSteps(long maxSteps) {
    require(maxSteps > 0, "the limit on steps must be positive", maxSteps);
    return changed(copy -> copy.maxSteps = OptionalLong.of(maxSteps));
  }

  /**
   * Sets how many threads an ensemble may use.
   *
   * @throws BadInputException unless it is from 1 to 1024
   */
  public SolverSettings withThreads(int threads) {
    require(threads > 0 && threads <= MAX_THREADS, "threads must be from 1 to 1024", threads);
    return changed(copy -> copy.threads = threads);
  }

  /** Chooses between SIMD instructions and scalar loops. */
  public SolverSettings withVectors(Vectors vectors) {
    return changed(copy -> copy.vectors = vectors);
  }

  /** Returns the method. */
  public Method method() {
    return method;
  }

  /** Returns whether a member that proves stiff under adaptive steps changes its method. */
  public boolean switchesWhenStiff() {
    return switchesWhenStiff;
  }

  /** Returns the relative tolerance. */
  public double rtol() {
    return rtol;
  }

  /** Returns the absolute tolerance of states that have none of their own. */
  public double atol() {
    return atol;
  }

  /** Returns the absolute tolerance that holds for a state. */
  public double atol(String state) {
    int bracket = stateAtol.isEmpty() ? -1 : state.indexOf('[');
    double otherwise =
        bracket < 0 ? atol : stateAtol.getOrDefault(state.substring(0, bracket), atol);
    return stateAtol.getOrDefault(state, otherwise);
  }

  /** Returns the absolute tolerances that were set for single states, by name. */
  public Map<String, Double> stateAtol() {
    return stateAtol;
  }

  /** Returns the fixed step, or nothing if the method chooses its steps. */
  public OptionalDouble step() {
    return step;
  }

  /** Returns how often {@link #withHalvedStep} has halved the fixed step. */
  public int halvings() {
    return halvings;
  }

  /** Returns the seed of a model's noise, which is 0 by default. */
  public long seed() {
    return seed;
  }

  /** Returns the bound on adaptive steps, which is infinite by default. */
  public double maxStep() {
    return maxStep;
  }

  /** Returns how many steps one member may try. */
  public long maxSteps() {
    return maxSteps.orElse(DEFAULT_MAX_STEPS);
  }

  /** Returns whether {@link #withMaxSteps} has set the limit, even if to its default value. */
  public boolean hasMaxSteps() {
    return maxSteps.isPresent();
  }

  /** Returns how many threads an ensemble may use. */
  public int threads() {
    return threads;
  }

  /** Returns the choice between SIMD instructions and scalar loops. */
  public Vectors vectors() {
    return vectors;
  }

  private SolverSettings changed(Consumer<SolverSettings> change) {
    try {
      SolverSettings copy = (SolverSettings) clone();
      change.accept(copy);
      return copy;
    } catch (CloneNotSupportedException impossible) {
      throw new AssertionError(impossible);
    }
  }

  private static void require(boolean holds, String rule, Number given) {
    if (!holds) {
      throw new BadInputException(rule + ", but is " + given);
    }
  }
}
