package lagwise.analysis.internal.members;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.WeakHashMap;
import java.util.stream.IntStream;
import lagwise.analysis.ParameterRows;
import lagwise.analysis.internal.sampling.Sampler;
import lagwise.diagnostics.Diagnostic;
import lagwise.solver.spi.run.Batch;
import lagwise.solver.spi.run.MemberSource;
import org.jspecify.annotations.Nullable;

/**
 * The members of an ensemble: a table's rows, if there is one, crossed with a sampler's points.
 * Their numbers do not depend on how they are grouped or paired.
 */
public final class Population {
  /** Members' numbers, with both ends included. */
  public record Range(long first, long last) {
    public long size() {
      return last - first + 1;
    }
  }

  private final @Nullable ParameterRows rows;
  private final Sampler sampler;
  private final Grouping grouping;
  private final @Nullable Pairing pairing;
  private final Range range;
  private final boolean isWhole;
  private final int rowWidth;
  private final int width;
  private final long size;
  private final Map<Batch, Roster> rosters = Collections.synchronizedMap(new WeakHashMap<>());

  public Population(
      @Nullable ParameterRows rows,
      Sampler sampler,
      Grouping grouping,
      @Nullable Pairing pairing,
      @Nullable Range only) {
    this.rows = rows;
    this.sampler = sampler;
    this.grouping = grouping;
    this.pairing = pairing;
    rowWidth = rows == null ? 0 : rows.names().size();
    width = rowWidth + sampler.width();
    long total =
        Sampler.checkedCount((double) grouping.rowGroups().rows() * (double) sampler.size());
    isWhole = only == null;
    range = only != null ? only : new Range(0, total - 1);
    require(
        range.last() < total,
        "there is no member " + range.last() + ": they are numbered from 0 to " + (total - 1));
    if (pairing == null) {
      size = range.size();
    } else if (only == null) {
      size =
          pairing.families().stream().flatMapToInt(Arrays::stream).mapToLong(grouping::size).sum();
    } else {
      size = count(walk());
      require(
          size > 0,
          "the members of Ensemble.only are all in the group of Ensemble.against, which gets no results");
    }
  }

  /** Returns how many members are solved, with the twins of those that were asked for. */
  public long size() {
    return size;
  }

  public Grouping grouping() {
    return grouping;
  }

  public boolean isPaired() {
    return pairing != null;
  }

  /** Returns whether a group's members are only solved as the twins of others. */
  public boolean isReference(int group) {
    return pairing != null && pairing.isReference(group);
  }

  /** Returns the signs that the table's rows are not in the same order in all compared groups. */
  public List<Diagnostic> twinWarnings() {
    return rows == null || pairing == null
        ? List.of()
        : TwinAlignment.warnings(rows, grouping, pairing);
  }

  /** Returns at most how many groups a run has begun but not finished. */
  public int mostUnfinishedGroups() {
    int most =
        pairing == null ? grouping.mostUnfinished() : grouping.count() - pairing.families().size();
    return (int) Math.min(most, size);
  }

  /** Starts a pass over the members. */
  public MemberSource source() {
    return new Pass();
  }

  /** Returns who is in a batch that a {@link #source} has filled. */
  public Roster roster(Batch batch) {
    return rosters.computeIfAbsent(batch, fresh -> new Roster(fresh.capacity()));
  }

  /** Returns the inputs, by member, of those at some ascending places below {@link #size}. */
  public Map<Long, double[]> inputs(long[] places) {
    Map<Long, double[]> inputs = new LinkedHashMap<>();
    if (pairing == null || isWhole) {
      WalkByNumber walk = new WalkByNumber(grouping, window(), range);
      for (long place : places) {
        walk.moveTo(range.first() + place);
        inputs.put(walk.number, inputsOf(walk));
      }
    } else {
      // The twins lie outside the range, and only the walk knows where.
      Walk walk = walk();
      for (long place = 0; inputs.size() < places.length && walk.next(); place++) {
        if (place == places[inputs.size()]) {
          inputs.put(walk.number, inputsOf(walk));
        }
      }
    }
    return inputs;
  }

  /**
   * Returns members spread over some groups, which are themselves spread over those with results.
   *
   * @param members how many to share among the groups
   * @param mostOfGroup at most how many of one group
   */
  public List<GroupSample> sample(int mostGroups, long members, long mostOfGroup) {
    long[] sizes = groupSizes();
    int[] present =
        IntStream.range(0, sizes.length).filter(i -> sizes[i] > 0 && !isReference(i)).toArray();
    int groups = Math.min(mostGroups, present.length);
    @Nullable GroupSample[] samples = new GroupSample[sizes.length];
    for (int i = 0; i < groups; i++) {
      int group = present[present.length - 1 - i * (present.length - 1) / Math.max(1, groups - 1)];
      String label = grouping.label(grouping.values(group));
      samples[group] = new GroupSample(label, sizes[group], new ArrayList<>(), new ArrayList<>());
    }
    long each = Math.min(members / groups, mostOfGroup);
    long[] seen = new long[sizes.length];
    RowWindow.Row twinRow = null;
    long twin = 0;
    for (Walk walk = walk(); walk.next(); ) {
      GroupSample sample = samples[walk.group];
      if (isReference(walk.group)) {
        twinRow = walk.row;
        twin = walk.number;
      } else if (sample != null
          && seen[walk.group]++ * each >= sample.members().size() * sample.size()) {
        sample.members().add(pick(walk.row, walk.number, walk.numberInGroup));
        if (twinRow != null) {
          sample.twins().add(pick(twinRow, twin, walk.numberInGroup));
        }
      }
    }
    return Arrays.stream(samples).filter(Objects::nonNull).toList();
  }

  private long[] groupSizes() {
    long[] sizes = new long[grouping.count()];
    if (isWhole) {
      Arrays.setAll(sizes, grouping::size);
    } else {
      for (Walk walk = walk(); walk.next(); ) {
        sizes[walk.group]++;
      }
    }
    return sizes;
  }

  private double[] inputsOf(Walk walk) {
    return pick(walk.row, walk.number, walk.numberInGroup).inputs();
  }

  private GroupSample.Pick pick(RowWindow.Row row, long number, long numberInGroup) {
    double[] inputs = Arrays.copyOf(row.values, width);
    sampler.fill(number, numberInGroup, inputs, rowWidth);
    return new GroupSample.Pick(number, numberInGroup, inputs);
  }

  private RowWindow window() {
    return new RowWindow(rows, grouping.rowGroups());
  }

  private Walk walk() {
    return pairing == null
        ? new WalkByNumber(grouping, window(), range)
        : new WalkByTwins(grouping, pairing, window(), range);
  }

  private static long count(Walk walk) {
    long count = 0;
    while (walk.next()) {
      count++;
    }
    return count;
  }

  private final class Pass implements MemberSource {
    private final Walk walk = walk();
    private boolean hasMember = walk.next();

    @Override
    public long expectedMembers() {
      return size;
    }

    @Override
    public int claim(Batch batch) {
      Roster roster = roster(batch);
      int count = 0;
      for (; hasMember && fits(batch, count); count++) {
        roster.set(count, walk);
        batch.setPath(count, walk.numberInGroup);
        System.arraycopy(walk.row.values, 0, batch.inputs(), count * width, rowWidth);
        hasMember = walk.next();
      }
      return count;
    }

    private boolean fits(Batch batch, int taken) {
      return taken + (walk.together <= batch.capacity() ? walk.together : 1) <= batch.capacity();
    }

    @Override
    public void complete(Batch batch) {
      Roster roster = roster(batch);
      for (int member = 0; sampler.width() > 0 && member < batch.size(); member++) {
        sampler.fill(
            roster.number(member),
            roster.numberInGroup(member),
            batch.inputs(),
            member * width + rowWidth);
      }
    }
  }
}
