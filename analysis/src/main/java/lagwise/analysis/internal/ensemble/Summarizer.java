package lagwise.analysis.internal.ensemble;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import lagwise.analysis.EnsembleReport;
import lagwise.analysis.Statistics;
import lagwise.analysis.Summary;
import lagwise.analysis.internal.statistics.CellStatistics;
import lagwise.solver.internal.run.Batch;
import lagwise.solver.internal.run.Reducer;

/** Reduces members to statistics. Its cells are the series, time by time, and then the measures. */
public final class Summarizer implements Reducer<Summarizer.Part>, AutoCloseable {
  /** A batch's values as [cell][member]. */
  public static final class Part {
    private double[] values = {};
  }

  private final MemberRunner runner;
  private final int seriesCells;
  private final int cellCount;
  private final CellStatistics cells;

  /** How many members reached exactly so many output times. */
  private final long[] reaching;

  public Summarizer(MemberRunner runner, long members) {
    this.runner = runner;
    long wanted = (long) runner.times().count() * runner.series().size() + runner.measures().size();
    cells = new CellStatistics(wanted, members, runner.settings().threads());
    cellCount = (int) wanted;
    seriesCells = cellCount - runner.measures().size();
    reaching = new long[runner.times().count() + 1];
  }

  @Override
  public Part newPart() {
    return new Part();
  }

  @Override
  public void reduce(Batch batch, Part part) {
    int members = batch.size();
    if (part.values.length < members * cellCount) {
      part.values = new double[members * cellCount];
    }
    transpose(batch.series(), members, seriesCells, part.values, 0);
    transpose(
        batch.measures(), members, cellCount - seriesCells, part.values, seriesCells * members);
  }

  @Override
  public void merge(Batch batch, Part part) {
    cells.add(part.values, batch.size());
    for (int member = 0; member < batch.size(); member++) {
      reaching[batch.reached(member)]++;
    }
  }

  /** Returns the summary, once the run is over. */
  public Summary summary(EnsembleReport report) {
    List<Statistics> all = cells.finish(reached(report));
    int width = runner.series().size();
    Map<String, List<Statistics>> series = new LinkedHashMap<>();
    for (String name : runner.series().keySet()) {
      int column = series.size();
      IntStream times = IntStream.range(0, runner.times().count());
      series.put(name, times.mapToObj(time -> all.get(time * width + column)).toList());
    }
    Map<String, Statistics> measures = new LinkedHashMap<>();
    for (String name : runner.measures().keySet()) {
      measures.put(name, all.get(seriesCells + measures.size()));
    }
    return new Summary(
        Collections.unmodifiableMap(series),
        Collections.unmodifiableMap(measures),
        cells.isExact() ? 0 : CellStatistics.RANK_ERROR,
        report);
  }

  @Override
  public void close() {
    cells.close();
  }

  private long[] reached(EnsembleReport report) {
    long[] reached = new long[cellCount];
    int width = runner.series().size();
    long left = report.members();
    for (int time = 0; time < runner.times().count(); time++) {
      left -= reaching[time];
      Arrays.fill(reached, time * width, (time + 1) * width, left);
    }
    Arrays.fill(reached, seriesCells, cellCount, report.members() - report.failed());
    return reached;
  }

  private static void transpose(double[] from, int rows, int columns, double[] to, int offset) {
    for (int column = 0; column < columns; column++) {
      for (int row = 0; row < rows; row++) {
        to[offset + column * rows + row] = from[row * columns + column];
      }
    }
  }
}
