package lagwise.solver.spi.run;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import lagwise.solver.Outcome;
import lagwise.solver.Status;
import lagwise.solver.internal.tile.MemberStore;
import lagwise.solver.spi.system.Observations;
import lagwise.solver.spi.system.StateWarning;
import org.jspecify.annotations.Nullable;

/**
 * A run of consecutive members: their inputs, and then their results. Members are numbered from 0
 * within the batch. The arrays are exposed, not copied, and are reused.
 */
public final class Batch implements MemberStore {
  private static final StateWarning[] WARNINGS = StateWarning.values();

  /** An event that happened, with its index among the system's events. */
  public record Firing(int member, int event, double time) {}

  private final int inputCount;
  private final int seriesCount;
  private final int cellCount;
  private final int measureCount;
  private final boolean logsEvents;
  private final double[] inputs;
  private final double[] series;
  private final double[] measures;
  private final int[] reached;
  private final Status[] statuses;
  private final double[] endTimes;
  private final long[] paths;
  private final long[] steps;
  private final long[] rejectedSteps;
  private final Map<StateWarning, int[]> warnedStates = new EnumMap<>(StateWarning.class);
  private final Map<StateWarning, double[]> warnedTimes = new EnumMap<>(StateWarning.class);
  private final List<Firing> firings = new ArrayList<>();
  private final BitSet stiff = new BitSet();
  private long first;
  private int size;
  private int finished;
  private @Nullable Object attachment;

  Batch(int capacity, Job job, Observations observations) {
    inputCount = job.varied().size();
    seriesCount = observations.series().size();
    cellCount = job.times().count() * seriesCount;
    measureCount = observations.measures().size();
    logsEvents = job.logsEvents();
    inputs = new double[capacity * inputCount];
    series = new double[capacity * cellCount];
    measures = new double[capacity * measureCount];
    reached = new int[capacity];
    statuses = new Status[capacity];
    endTimes = new double[capacity];
    paths = new long[capacity];
    steps = new long[capacity];
    rejectedSteps = new long[capacity];
    for (StateWarning warning : WARNINGS) {
      warnedStates.put(warning, new int[capacity]);
      warnedTimes.put(warning, new double[capacity]);
    }
  }

  /** Returns how many members of the job come before this batch. */
  public long first() {
    return first;
  }

  public int size() {
    return size;
  }

  /** Returns what the source keeps with this batch for its reducer, if anything. */
  public @Nullable Object attachment() {
    return attachment;
  }

  public void attach(Object sourceData) {
    attachment = sourceData;
  }

  public int capacity() {
    return reached.length;
  }

  @Override
  public double[] inputs() {
    return inputs;
  }

  @Override
  public long path(int member) {
    return paths[member];
  }

  /** Sets a member's Brownian path, which by default is its number in the job. */
  public void setPath(int member, long path) {
    paths[member] = path;
  }

  public double input(int member, int input) {
    return inputs[member * inputCount + input];
  }

  /** Returns the series, laid out as [member][time][series]; NaN at times not reached. */
  @Override
  public double[] series() {
    return series;
  }

  public double value(int member, int time, int column) {
    return series[member * cellCount + time * seriesCount + column];
  }

  /** Returns the measures, laid out as [member][measure]; NaN for a failed member. */
  @Override
  public double[] measures() {
    return measures;
  }

  public double measure(int member, int measure) {
    return measures[member * measureCount + measure];
  }

  /** Returns how many of the output times the member reached. */
  public int reached(int member) {
    return reached[member];
  }

  public Status status(int member) {
    return statuses[member];
  }

  public double endTime(int member) {
    return endTimes[member];
  }

  public long steps(int member) {
    return steps[member];
  }

  public long rejectedSteps(int member) {
    return rejectedSteps[member];
  }

  public Outcome outcome(int member) {
    return new Outcome(statuses[member], endTimes[member], steps[member], rejectedSteps[member]);
  }

  /** Returns how many members proved stiff, and were solved by the stiff method. */
  public int stiffMembers() {
    return stiff.cardinality();
  }

  void markStiff(int member) {
    stiff.set(member);
    restart(member);
  }

  /** Returns the first state of a member that has this warning, or -1. */
  public int warnedState(int member, StateWarning warning) {
    return statesWith(warning)[member];
  }

  /** Returns the end of the step in which {@link #warnedState} got the warning. */
  public double warnedTime(int member, StateWarning warning) {
    return Objects.requireNonNull(warnedTimes.get(warning))[member];
  }

  private int[] statesWith(StateWarning warning) {
    return Objects.requireNonNull(warnedStates.get(warning));
  }

  /** Returns the events that happened, by member and then in order, if the job logs them. */
  public List<Firing> firings() {
    firings.sort(Comparator.comparingInt(Firing::member));
    return firings;
  }

  @Override
  public void fired(int member, int event, double time) {
    if (logsEvents) {
      firings.add(new Firing(member, event, time));
    }
  }

  @Override
  public void warn(int member, StateWarning warning, int state, double time) {
    statesWith(warning)[member] = state;
    Objects.requireNonNull(warnedTimes.get(warning))[member] = time;
  }

  @Override
  public void restart(int member) {
    if (logsEvents) {
      firings.removeIf(firing -> firing.member == member);
    }
    for (StateWarning warning : WARNINGS) {
      statesWith(warning)[member] = -1;
    }
  }

  @Override
  public void finish(
      int member, Status status, double time, int outputs, long accepted, long attempted) {
    statuses[member] = status;
    endTimes[member] = time;
    reached[member] = outputs;
    steps[member] = accepted;
    rejectedSteps[member] = attempted - accepted;
    int cells = member * cellCount;
    Arrays.fill(series, cells + outputs * seriesCount, cells + cellCount, Double.NaN);
    if (status.isFailure()) {
      Arrays.fill(measures, member * measureCount, (member + 1) * measureCount, Double.NaN);
    }
    finished++;
  }

  /** Asks the source for the members from this one on, and returns whether there were any. */
  boolean claim(MemberSource source, long firstMember) {
    first = firstMember;
    finished = 0;
    firings.clear();
    stiff.clear();
    for (int member = 0; member < paths.length; member++) {
      paths[member] = first + member;
    }
    for (StateWarning warning : WARNINGS) {
      Arrays.fill(statesWith(warning), -1);
    }
    size = source.claim(this);
    return size > 0;
  }

  boolean isFinished() {
    return finished == size;
  }
}
