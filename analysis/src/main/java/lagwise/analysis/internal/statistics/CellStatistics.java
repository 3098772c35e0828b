package lagwise.analysis.internal.statistics;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntConsumer;
import lagwise.analysis.Statistics;
import org.jspecify.annotations.Nullable;

/**
 * The statistics of many quantities (cells) over a stream of members. Members are buffered in
 * blocks. Each cell processes its blocks in order, and the cells are divided among the threads, so
 * the bits do not depend on the threads or on how the members were batched.
 */
public final class CellStatistics implements AutoCloseable {
  /** How far off in rank a quantile can be, as a fraction of the members, once it is not exact. */
  public static final double RANK_ERROR = 0.0049;

  private static final int MIN_BLOCK = 2048;
  private static final int MAX_BLOCK = 16_384;
  private static final int MAX_BUFFERED_VALUES = 1 << 22;
  private static final int SKETCH_BYTES = 16_000;

  /** A band is a run of cells that are processed together, since they are adjacent in memory. */
  private static final int MAX_BAND_CELLS = 32;

  private static final class Cell {
    private final Moments moments = new Moments();
    private Quantiles quantiles = new Quantiles();
    private final @Nullable Replicates replicates;

    Cell(Replicates.@Nullable Plan plan) {
      replicates = plan == null ? null : new Replicates(plan, moments);
    }
  }

  /** One thread's scratch space, with the values of each cell of a band. */
  private static final class Workspace {
    private final RankSketch.Workspace sketch;
    private final Replicates.Workspace replicates = new Replicates.Workspace(MIN_BLOCK);
    private final double[][] columns;

    Workspace(int bandCells, int members) {
      sketch = new RankSketch.Workspace(members);
      columns = new double[bandCells][members];
    }
  }

  private final Cell[] cells;
  private final int blockSize;
  private final int bandCells;
  private final @Nullable Workspace[] workspaces;
  private final ForkJoinPool pool;
  private final TransposeBuffer buffer;
  private final boolean hasRounds;
  private boolean exact;

  /** Refuses a job whose statistics could not fit in memory. */
  public CellStatistics(long cellCount, long expectedMembers, int threads) {
    this(cellCount, expectedMembers, threads, null);
  }

  /** With a plan, members come in rounds, each of which has as many of every replicate. */
  public CellStatistics(
      long cellCount, long expectedMembers, int threads, Replicates.@Nullable Plan plan) {
    hasRounds = plan != null;
    exact = !hasRounds;
    blockSize = blockSize(cellCount, plan);
    double bytes = bytes(cellCount, expectedMembers, plan);
    requireMemory(cellCount, (long) bytes);
    cells = new Cell[(int) cellCount];
    Arrays.setAll(cells, cell -> new Cell(plan));
    int workers = Math.max(1, Math.min(threads, cells.length / 4));
    // What the cells leave of the heap is mostly for the solver's threads.
    double spare = ((double) Runtime.getRuntime().maxMemory() - bytes) / 8;
    long members = Math.min(blockSize, expectedMembers);
    while (workers > 1 && (double) (workers * members) * (24 + 8 * bandCells(workers)) > spare) {
      workers--;
    }
    workspaces = new Workspace[workers];
    bandCells = bandCells(workers);
    buffer = new TransposeBuffer(cells.length, expectedMembers);
    pool = new ForkJoinPool(Math.max(1, workspaces.length - 1));
  }

  /**
   * Adds a member whose cells are in two parts, each laid out as [member][cell]. What is not finite
   * is left out.
   */
  public void add(int member, double[] first, int firstCells, double[] second) {
    if (buffer.size() == blockSize) {
      exact = false;
      flush(cell -> {});
    }
    buffer.add(member, first, firstCells, second);
  }

  /** Updates and returns each cell's sampling errors. */
  public List<Replicates> endRound() {
    List<Replicates> all =
        Arrays.stream(cells).map(cell -> Objects.requireNonNull(cell.replicates)).toList();
    flush(cell -> all.get(cell).endRound());
    return all;
  }

  /** Returns whether every value is still known, so that quantiles are exact. */
  public boolean isExact() {
    return exact;
  }

  /**
   * Returns each cell's statistics. Nothing can be added afterwards.
   *
   * @param reached for each cell, how many members should have given a value
   * @param probabilities the quantiles to add to the usual ones
   */
  public List<Statistics> finish(long[] reached, List<Double> probabilities) {
    Statistics[] all = new Statistics[cells.length];
    flush(
        cell -> {
          OrderStatistics ranks = cells[cell].quantiles.finish();
          all[cell] = statistics(cells[cell], ranks, reached[cell], probabilities);
          // An exact sketch is several times the size of its values.
          cells[cell].quantiles = new Quantiles();
        });
    return List.of(all);
  }

  @Override
  public void close() {
    pool.shutdownNow();
  }

  /** Returns about how much memory the statistics take until they are finished. */
  public static double bytes(long cellCount, long members, Replicates.@Nullable Plan plan) {
    int block = blockSize(cellCount, plan);
    long each =
        (plan == null ? 0 : plan.bytes())
            + 400
            + (members > block ? 8L * block + SKETCH_BYTES : 8 * members);
    double workspace =
        members > block ? block * (24 + 2.0 * Math.min(cellCount, 4 * MAX_BAND_CELLS)) : 0;
    return (double) cellCount * (double) each + workspace;
  }

  private int bandCells(int workers) {
    return Math.max(1, Math.min(MAX_BAND_CELLS, cells.length / (4 * workers)));
  }

  private static int blockSize(long cellCount, Replicates.@Nullable Plan plan) {
    long fitting = Math.min(MAX_BLOCK, MAX_BUFFERED_VALUES / (cellCount + 1));
    return plan == null ? (int) Math.max(MIN_BLOCK, fitting) : MIN_BLOCK;
  }

  private static void requireMemory(long cellCount, long bytes) {
    boolean fitsInArray = cellCount * TransposeBuffer.MAX_PAGE_MEMBERS < Integer.MAX_VALUE;
    require(
        fitsInArray && bytes <= Runtime.getRuntime().maxMemory(),
        "summarising {} values of each member needs about {} MB; ask for fewer output times, or give Java more memory (-Xmx)",
        cellCount,
        bytes / 1_000_000);
  }

  /** Adds the buffered members to their cells, and then calls an action with each cell. */
  private void flush(IntConsumer afterwards) {
    buffer.transposeNewest();
    AtomicInteger next = new AtomicInteger();
    List<ForkJoinTask<?>> started = new ArrayList<>();
    for (int worker = 1; worker < workspaces.length; worker++) {
      Workspace work = workspace(worker);
      started.add(pool.submit(() -> flushBands(next, work, afterwards)));
    }
    flushBands(next, workspace(0), afterwards);
    started.forEach(ForkJoinTask::join);
    buffer.clear();
  }

  /** Returns a thread's workspace. Without rounds, the first block is the largest. */
  private Workspace workspace(int worker) {
    Workspace work = workspaces[worker];
    if (work == null) {
      work = new Workspace(bandCells, hasRounds ? blockSize : buffer.size());
      workspaces[worker] = work;
    }
    return work;
  }

  private void flushBands(AtomicInteger next, Workspace work, IntConsumer afterwards) {
    for (int first; (first = next.getAndAdd(bandCells)) < cells.length; ) {
      int count = Math.min(bandCells, cells.length - first);
      buffer.gather(first, count, work.columns);
      for (int i = 0; i < count; i++) {
        Cell cell = cells[first + i];
        if (cell.replicates != null) {
          cell.replicates.add(work.columns[i], buffer.size(), work.replicates);
        }
        int finite = cell.moments.addFinite(work.columns[i], buffer.size());
        cell.quantiles.add(work.columns[i], finite, exact ? 0 : RANK_ERROR, work.sketch);
        afterwards.accept(first + i);
      }
    }
  }

  private static Statistics statistics(
      Cell cell, OrderStatistics ranks, long reached, List<Double> probabilities) {
    Map<Double, Double> chosen = new HashMap<>();
    Map<Double, Double> errors = new HashMap<>();
    double standardError;
    if (cell.replicates == null) {
      probabilities.forEach(probability -> chosen.put(probability, ranks.quantile(probability)));
      standardError = cell.moments.sd() / Math.sqrt((double) ranks.count());
    } else {
      for (Replicates.Quantile quantile : cell.replicates.quantiles()) {
        chosen.put(quantile.probability(), quantile.value());
        errors.put(quantile.probability(), quantile.standardError());
      }
      standardError = cell.replicates.standardError();
    }
    DoubleUnaryOperator usual = level -> chosen.getOrDefault(level, ranks.quantile(level));
    return new Statistics(
        ranks.count(),
        reached - ranks.count(),
        cell.moments.mean(),
        cell.moments.sd(),
        ranks.quantile(0),
        usual.applyAsDouble(0.05),
        usual.applyAsDouble(0.25),
        usual.applyAsDouble(0.5),
        usual.applyAsDouble(0.75),
        usual.applyAsDouble(0.95),
        ranks.quantile(1),
        Map.copyOf(chosen),
        standardError,
        Map.copyOf(errors));
  }
}
