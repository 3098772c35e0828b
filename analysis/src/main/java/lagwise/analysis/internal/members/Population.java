package lagwise.analysis.internal.members;

import static lagwise.analysis.internal.statistics.ReplicateError.REPLICATES;
import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import lagwise.analysis.ParameterRows;
import lagwise.analysis.internal.sampling.Sampler;
import lagwise.analysis.internal.sampling.SplitMix64;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Setting;
import lagwise.solver.spi.run.Batch;
import lagwise.solver.spi.run.MemberSource;
import org.jspecify.annotations.Nullable;

/**
 * The members of an ensemble: each row of its table, if it has one, with each of a sampler's
 * points. Their numbers do not depend on how they are grouped or paired.
 */
public final class Population {
  /** Members' numbers, with both ends included. */
  public record Range(long first, long last) {}

  /**
   * Some members of one group, to be solved again.
   *
   * @param label such as {@code p = 0.2}, or empty if there are no groups
   * @param size how many members the run has in the group
   * @param twins one for each member, or none if the ensemble compares no groups
   */
  public record GroupSample(
      String label, long size, List<SampledMember> members, List<SampledMember> twins) {}

  /** One member. Its number in its group is also that of its noise's path. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record SampledMember(long number, long numberInGroup, double[] inputs) {}

  private final @Nullable ParameterRows rows;
  private final Sampler sampler;
  public final Grouping grouping;
  private final @Nullable Pairing pairing;
  private final Range range;
  private final boolean isWhole;
  private final int rowWidth;
  private final int width;
  private final long size;

  /** How many members there are, whatever the range and the pairing. */
  public final long total;

  /** How many draws earlier rounds had. Their members come first in all numberings. */
  private final long firstDraw;

  public Population(
      @Nullable ParameterRows rows,
      Sampler sampler,
      Grouping grouping,
      @Nullable Pairing pairing,
      @Nullable Range only) {
    this(rows, sampler, grouping, pairing, only, 0);
  }

  private Population(
      @Nullable ParameterRows rows,
      Sampler sampler,
      Grouping grouping,
      @Nullable Pairing pairing,
      @Nullable Range only,
      long firstDraw) {
    this.firstDraw = firstDraw;
    this.rows = rows;
    this.sampler = sampler;
    this.grouping = grouping;
    this.pairing = pairing;
    rowWidth = rows == null ? 0 : rows.names().size();
    width = rowWidth + sampler.width();
    total = Sampler.checkedCount((double) grouping.rowGroups.rows() * (double) sampler.size());
    isWhole = only == null;
    range = only != null ? only : new Range(0, total - 1);
    require(
        range.last() < total,
        "there is no member " + range.last() + ": they are numbered from 0 to " + (total - 1));
    if (pairing == null) {
      size = range.last - range.first + 1;
    } else if (only == null) {
      size = pairing.families.stream().flatMapToInt(Arrays::stream).mapToLong(grouping::size).sum();
    } else {
      size = Arrays.stream(groupSizes()).sum();
      String onlyTwins = "the members of {} are all in the group of {}, which gets no results";
      require(size > 0, onlyTwins, Setting.ONLY, Setting.AGAINST);
    }
  }

  /**
   * Returns the members that have the draws from {@code start} up to {@code end}, in a run to a
   * precision. A member's replicate is its number in its group, modulo the number of replicates.
   *
   * @param only counts from the round's first member
   */
  public Population round(long start, long end, @Nullable Range only) {
    Grouping groups = new Grouping(grouping, end - start);
    return new Population(
        rows, sampler.round(REPLICATES, start, end), groups, pairing, only, start);
  }

  /** Returns how many members are solved, with the twins of those that were asked for. */
  public long size() {
    return size;
  }

  public boolean isPaired() {
    return pairing != null;
  }

  /** Returns whether a group's members are only solved as the twins of others. */
  public boolean isReference(int group) {
    return pairing != null && pairing.isReference(group);
  }

  /** Returns warnings that compared groups list their rows in different orders. */
  public List<Diagnostic> twinWarnings() {
    return rows == null || pairing == null
        ? List.of()
        : TwinAlignment.warnings(rows, grouping, pairing);
  }

  /** Returns the most groups that can be partly solved at once. */
  public int maxUnfinishedGroups() {
    int max = pairing == null ? grouping.maxUnfinished() : grouping.count - pairing.families.size();
    return (int) Math.min(max, size);
  }

  /** Starts a pass over the members. */
  public MemberSource source() {
    return new Source();
  }

  /** Returns the members at some ascending indices below {@link #size}. */
  public List<SampledMember> members(long[] indices) {
    List<SampledMember> members = new ArrayList<>();
    if (pairing == null || isWhole) {
      var cursor = new SequentialCursor(grouping, new RowWindow(rows, grouping.rowGroups), range);
      for (long index : indices) {
        cursor.moveTo(range.first() + index);
        members.add(sampledMember(cursor.row, cursor.number, cursor));
      }
    } else {
      // The twins lie outside the range, and only the cursor knows where.
      MemberCursor cursor = newCursor();
      for (long index = 0; members.size() < indices.length && cursor.next(); index++) {
        if (index == indices[members.size()]) {
          members.add(sampledMember(cursor.row, cursor.number, cursor));
        }
      }
    }
    return members;
  }

  /**
   * Returns a systematic sample of the members of some evenly spaced groups.
   *
   * @param members the size of the whole sample, which is divided equally among the groups
   */
  public List<GroupSample> sample(int maxGroups, long members, long maxPerGroup) {
    long[] sizes = groupSizes();
    int[] present =
        IntStream.range(0, sizes.length).filter(i -> sizes[i] > 0 && !isReference(i)).toArray();
    int groups = Math.min(maxGroups, present.length);
    @Nullable GroupSample[] samples = new GroupSample[sizes.length];
    for (int i = 0; i < groups; i++) {
      int group = present[present.length - 1 - i * (present.length - 1) / Math.max(1, groups - 1)];
      String label = grouping.label(grouping.values(group));
      samples[group] =
          new GroupSample(
              label, sizes[group] + earlierInGroup(group), new ArrayList<>(), new ArrayList<>());
    }
    long perGroup = Math.min(members / groups, maxPerGroup);
    long[] seen = new long[sizes.length];
    RowWindow.Row twinRow = null;
    long twin = 0;
    for (MemberCursor cursor = newCursor(); cursor.next(); ) {
      GroupSample sample = samples[cursor.group];
      if (isReference(cursor.group)) {
        twinRow = cursor.row;
        twin = cursor.number;
      } else if (sample != null
          && seen[cursor.group]++ * perGroup
              >= threshold(sample.members().size(), sizes[cursor.group], perGroup)) {
        sample.members().add(sampledMember(cursor.row, cursor.number, cursor));
        if (twinRow != null) {
          sample.twins().add(sampledMember(twinRow, twin, cursor));
        }
      }
    }
    return Arrays.stream(samples).filter(Objects::nonNull).toList();
  }

  /** Returns the position of a sample's next member, times the sample's size. */
  private long threshold(int taken, long groupSize, long sampleSize) {
    // In interleaved Sobol sequences, an even stride would pick points from a few small boxes.
    long jitter =
        firstDraw == 0
            ? 0
            : Math.floorMod(SplitMix64.of(0, taken), Math.max(1, groupSize - sampleSize));
    return taken * groupSize + jitter;
  }

  private long[] groupSizes() {
    long[] sizes = new long[grouping.count];
    if (isWhole) {
      Arrays.setAll(sizes, grouping::size);
    } else {
      for (MemberCursor cursor = newCursor(); cursor.next(); ) {
        sizes[cursor.group]++;
      }
    }
    return sizes;
  }

  private SampledMember sampledMember(RowWindow.Row row, long number, MemberCursor cursor) {
    double[] inputs = Arrays.copyOf(row.values, width);
    sampler.fill(number, cursor.numberInGroup, inputs, rowWidth);
    return new SampledMember(
        number + earlier(), cursor.numberInGroup + earlierInGroup(cursor.group), inputs);
  }

  /** Returns how many members the earlier rounds had. */
  private long earlier() {
    return total / grouping.draws * firstDraw;
  }

  private long earlierInGroup(int group) {
    return firstDraw == 0 ? 0 : grouping.size(group) / grouping.draws * firstDraw;
  }

  private MemberCursor newCursor() {
    RowWindow window = new RowWindow(rows, grouping.rowGroups);
    return pairing == null
        ? new SequentialCursor(grouping, window, range)
        : new PairedCursor(grouping, pairing, window, range);
  }

  private final class Source implements MemberSource {
    private final MemberCursor cursor = newCursor();
    private boolean hasMember = cursor.next();

    @Override
    public long expectedMembers() {
      return size;
    }

    @Override
    public int claim(Batch batch) {
      int count = 0;
      for (; hasMember && fits(batch, count); count++) {
        cursor.copyTo(BatchMember.of(batch, count));
        batch.setPath(count, cursor.numberInGroup + earlierInGroup(cursor.group));
        System.arraycopy(cursor.row.values, 0, batch.inputs(), count * width, rowWidth);
        hasMember = cursor.next();
      }
      return count;
    }

    private boolean fits(Batch batch, int taken) {
      int needed = cursor.blockSize <= batch.capacity() ? cursor.blockSize : 1;
      return taken + needed <= batch.capacity();
    }

    @Override
    public void complete(Batch batch) {
      for (int member = 0; sampler.width() > 0 && member < batch.size(); member++) {
        BatchMember one = BatchMember.of(batch, member);
        sampler.fill(one.number, one.numberInGroup, batch.inputs(), member * width + rowWidth);
      }
      for (int member = 0; firstDraw > 0 && member < batch.size(); member++) {
        BatchMember one = BatchMember.of(batch, member);
        one.number += earlier();
        one.numberInGroup = batch.path(member);
      }
    }
  }
}
