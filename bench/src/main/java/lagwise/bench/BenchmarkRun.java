package lagwise.bench;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import lagwise.bench.internal.Candidate;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.io.InputFileException;
import lagwise.io.TableReader;
import lagwise.solver.BadInputException;
import org.jspecify.annotations.Nullable;

/**
 * The timings of one run of a benchmark, with which a later run can be compared.
 *
 * @param timings one for each row of the saved table
 * @param machine the processor, its cores and the operating system
 * @param jdk the Java runtime and the flags that bear on speed
 */
public record BenchmarkRun(List<Timing> timings, String machine, String jdk) {
  /** The columns that a saved run of the standard workloads begins with. */
  public static final List<String> COLUMNS =
      List.of(
          ("workload,contender,members_per_second,low,high,error,vs_yardstick,vs_scalar,"
                  + "vs_vector,ns_per_step,bytes_per_member,warm_up_seconds,machine,jdk")
              .split(","));

  /** The last column, which says whether compiled code was timed. Release 0.1.0 lacks it. */
  public static final String VALID = "valid";

  /** The least relative change that counts. Steady runs a few minutes apart differ by this much. */
  public static final double DEFAULT_MARGIN = 0.15;

  /** How a timing compares with an earlier one. */
  public enum Verdict {
    /** Faster, by more than the noise. */
    FASTER,
    /** Within the noise. */
    SAME,
    /** Slower, by more than the noise. */
    SLOWER
  }

  /**
   * A timing against an earlier one.
   *
   * @param speedUp taken from the ratios to the yardstick where both have one, since that cancels
   *     changes in the machine's load
   */
  public record Change(double speedUp, Verdict verdict) {}

  /** Copies the timings. */
  public BenchmarkRun {
    timings = List.copyOf(timings);
  }

  /** Returns a run of timings that were taken in this JVM. */
  public static BenchmarkRun onThisMachine(List<Timing> timings) {
    return new BenchmarkRun(timings, Machine.describe(), Machine.describeJdk());
  }

  /**
   * Reads a run of the standard workloads, as {@code lagwise bench} saves it.
   *
   * @throws InputFileException if it is not a table with the {@link #COLUMNS}
   */
  public static BenchmarkRun read(Path file) {
    try (TableReader table = TableReader.open(file)) {
      COLUMNS.forEach(table::column);
      return readRows(table, BenchmarkRun::standardTiming);
    }
  }

  /**
   * Reads a work-precision study, as {@code lagwise bench MODEL} saves it.
   *
   * @throws BadInputException if it is another kind of table
   * @throws InputFileException if a cell cannot be read
   */
  public static BenchmarkRun readWorkPrecision(Path file) {
    try (TableReader table = TableReader.open(file)) {
      boolean isStudy = table.columns().containsAll(List.of("method", "members_per_second"));
      BadInputException.require(isStudy, file + " is not a saved timing of a model");
      return readRows(table, BenchmarkRun::workPrecisionTiming);
    }
  }

  /** Returns a timing's cells in the {@link #COLUMNS}, to three digits. Null is an empty cell. */
  public List<@Nullable Object> cells(Timing timing) {
    List<@Nullable Object> cells = new ArrayList<>(List.of(timing.workload(), timing.candidate()));
    DoubleStream.of(
            timing.membersPerSecond(),
            timing.low(),
            timing.high(),
            timing.error(),
            timing.versusYardstick(),
            timing.versusScalar(),
            timing.versusVector(),
            timing.nanosecondsPerStep(),
            timing.bytesPerMember(),
            timing.warmUpSeconds())
        .forEach(value -> cells.add(rounded(value)));
    cells.add(machine);
    cells.add(jdk);
    return cells;
  }

  /** Returns a measured figure to three digits, or null if there is none. */
  public static @Nullable Double rounded(double value) {
    return Double.isFinite(value) ? MessageFormats.round(value, 3) : null;
  }

  /**
   * Compares a later timing with the same one here, if there is one and both are valid. A change
   * counts beyond a margin, and beyond the spread of the rounds.
   */
  public Optional<Change> compare(Timing later, double margin) {
    return timings.stream()
        .filter(one -> one.workload().equals(later.workload()))
        .filter(one -> one.candidate().equals(later.candidate()))
        .findFirst()
        .filter(earlier -> earlier.valid() && later.valid())
        .map(earlier -> change(earlier, later, margin));
  }

  private static BenchmarkRun readRows(TableReader table, Function<TableReader, Timing> parser) {
    List<Timing> timings = new ArrayList<>();
    String machine = "";
    String jdk = "";
    while (table.next()) {
      timings.add(parser.apply(table));
      machine = table.text(table.column("machine"));
      jdk = table.text(table.column("jdk"));
    }
    return new BenchmarkRun(timings, machine, jdk);
  }

  private static Timing standardTiming(TableReader row) {
    Timing timing =
        new Timing(
            row.text(row.column("workload")),
            row.text(row.column("contender")),
            number(row, "members_per_second"),
            number(row, "low"),
            number(row, "high"),
            number(row, "error"),
            number(row, "vs_yardstick"),
            number(row, "vs_scalar"),
            number(row, "vs_vector"),
            number(row, "ns_per_step"),
            number(row, "bytes_per_member"),
            number(row, "warm_up_seconds"));
    // In a file without the column of validity, only allocation shows that the code was cold.
    double stepsPerMember = 1e9 / timing.membersPerSecond() / timing.nanosecondsPerStep();
    boolean allocates = timing.bytesPerMember() / stepsPerMember > Candidate.COLD_BYTES_PER_STEP;
    return allocates && !row.columns().contains(VALID)
        ? Timing.notValid(timing.workload(), timing.candidate(), timing.error())
        : timing;
  }

  /** A file of release 0.1.0 lacks the slowest and the fastest round. */
  private static Timing workPrecisionTiming(TableReader row) {
    double rate = number(row, "members_per_second");
    if (rate <= 0) {
      throw row.error(row.column("members_per_second"), "a speed must be positive");
    }
    boolean hasRange = row.columns().contains("low");
    return Timing.ofSettings(
        row.text(row.column("method")),
        number(row, "rtol"),
        number(row, "atol"),
        number(row, "step"),
        rate,
        hasRange ? number(row, "low") : rate,
        hasRange ? number(row, "high") : rate);
  }

  private static double number(TableReader row, String column) {
    return row.numberOrNaN(row.column(column));
  }

  private static Change change(Timing earlier, Timing later, double margin) {
    double relative = later.versusYardstick() / earlier.versusYardstick();
    double speedUp =
        Double.isNaN(relative) ? later.membersPerSecond() / earlier.membersPerSecond() : relative;
    double noise = Math.max(1 + margin, Math.max(spread(earlier), spread(later)));
    return new Change(
        speedUp,
        speedUp > noise ? Verdict.FASTER : speedUp * noise < 1 ? Verdict.SLOWER : Verdict.SAME);
  }

  private static double spread(Timing timing) {
    double ratio = timing.high() / timing.low();
    return Double.isFinite(ratio) ? ratio : 1;
  }
}
