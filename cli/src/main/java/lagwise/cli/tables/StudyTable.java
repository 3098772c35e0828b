package lagwise.cli.tables;

import static lagwise.bench.BenchmarkRun.rounded;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import lagwise.bench.BenchmarkRun;
import lagwise.bench.Peer;
import lagwise.bench.Timing;
import lagwise.bench.WorkPrecision;
import lagwise.cli.console.Console;
import lagwise.solver.SolverSettings;
import org.jspecify.annotations.Nullable;

/** The table of work-precision studies: a row for each point of Lagwise and of the peers. */
public final class StudyTable {
  public static final List<String> HEADER =
      List.of(
          "method,rtol,atol,step,error,members_per_second,vs_scalar,machine,jdk,valid,low,high"
              .split(","));

  public static final List<String> WITH_PEERS = List.of("status", "timed", "note");

  /** What the column {@code timed} means. */
  public static final String TIMES =
      "'solve' times Lagwise's calls on one thread, without start-up, compilation or files;"
          + " 'reported' is the time that a peer printed; 'process' is its whole process, with"
          + " start-up and files";

  private final Console console;
  private final List<String> header;
  private final ResultTable table;
  private final BenchmarkRun here = BenchmarkRun.onThisMachine(List.of());

  /** Opens the table. On a terminal the machine is named once, below it. */
  public StudyTable(Console console, @Nullable String file, List<String> columns) {
    this.console = console;
    header = new ArrayList<>(columns);
    if (file == null && console.outIsTerminal()) {
      header.removeAll(List.of("machine", "jdk"));
    }
    table = ResultTable.open(console, file, header);
  }

  /**
   * Adds a study's rows. The judge adds the speed-up and the verdict, if there is an earlier run.
   */
  public void add(
      String problem, WorkPrecision study, BiConsumer<Timing, List<@Nullable Object>> judge) {
    for (WorkPrecision.Point point : study.points()) {
      SolverSettings settings = point.settings();
      Map<String, @Nullable Object> cells =
          figures(point.error(), point.membersPerSecond(), point.low(), point.high());
      cells.put("method", settings.method().label());
      if (settings.step().isPresent()) {
        cells.put("step", settings.step().getAsDouble());
      } else {
        cells.putAll(Map.of("rtol", settings.rtol(), "atol", settings.atol()));
      }
      cells.put("vs_scalar", rounded(point.versusScalar()));
      cells.putAll(
          Map.of("status", Double.isInfinite(point.error()) ? "failed" : "ok", "timed", "solve"));
      List<@Nullable Object> change = new ArrayList<>();
      judge.accept(point.timing(), change);
      if (!change.isEmpty()) {
        cells.put("speed_up", change.get(0));
        cells.put("verdict", change.get(1));
      }
      write(problem, cells);
    }
    for (Peer.Point point : study.peerPoints()) {
      Map<String, @Nullable Object> cells =
          figures(point.error(), point.membersPerSecond(), point.low(), point.high());
      cells.putAll(Map.of("method", point.name(), "rtol", point.rtol(), "atol", point.atol()));
      cells.putAll(Map.of("status", point.status().label(), "note", point.note()));
      if (point.status() == Peer.Status.OK) {
        cells.put("timed", point.timesItself() ? "reported" : "process");
      }
      write(problem, cells);
    }
  }

  public void finish() {
    table.finish(true);
    if (!header.contains("machine")) {
      console.say(here.machine() + "; " + here.jdk());
    }
    if (header.contains("timed")) {
      console.say(TIMES);
    }
  }

  private static Map<String, @Nullable Object> figures(
      double error, double rate, double low, double high) {
    Map<String, @Nullable Object> cells = new HashMap<>();
    cells.put("error", rounded(error));
    cells.put("members_per_second", rounded(rate));
    cells.put("valid", Double.isNaN(rate) ? "no" : "yes");
    cells.put("low", rounded(low));
    cells.put("high", rounded(high));
    return cells;
  }

  private void write(String problem, Map<String, @Nullable Object> cells) {
    cells.putAll(Map.of("problem", problem, "machine", here.machine(), "jdk", here.jdk()));
    table.row(header.stream().map(cells::get).toArray());
  }
}
