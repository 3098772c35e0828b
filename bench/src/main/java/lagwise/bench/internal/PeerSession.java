package lagwise.bench.internal;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import lagwise.bench.DeSolve;
import lagwise.bench.Peer;
import lagwise.bench.Peer.Status;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.text.UserText;
import lagwise.io.InputFileException;
import lagwise.io.Numbers;
import lagwise.io.Output;
import lagwise.io.TableOptions;
import lagwise.io.TableWriter;
import lagwise.models.spi.Definition;
import lagwise.solver.BadInputException;

/** A peer on one contest: writes its input files, runs it, and reads its table. */
public final class PeerSession implements AutoCloseable {
  private static final int CANNOT_SOLVE = 3;
  private static final List<String> THREAD_LIMITS =
      List.of("OMP", "OPENBLAS", "MKL", "JULIA", "NUMBA");

  /** A peer may print a time with as few as five digits. */
  private static final double TIME_TOLERANCE = 1e-4;

  /**
   * What a run gave.
   *
   * @param values laid out as the reference is, and equal to it in the columns that were left out
   */
  @SuppressWarnings("ArrayRecordComponent") // Runs are never compared.
  public record Run(
      Status status, String note, double seconds, boolean timesItself, double[] values) {
    static Run failure(Status status, String note) {
      return new Run(status, note, Double.NaN, false, new double[0]);
    }
  }

  private final Peer peer;
  private final Contest contest;
  private final Definition definition;
  private final TemporaryFolder folder;
  private final Path results;
  private Optional<String> refusal = Optional.empty();

  public PeerSession(Peer peer, Contest contest, Consumer<Diagnostic> notes) {
    this.peer = peer;
    this.contest = contest;
    definition = Definition.of(contest.workload().model());
    folder = new TemporaryFolder(notes);
    results = folder.path.resolve("out.csv");
    if (peer.command().isEmpty()) {
      try {
        DeSolve.files(definition.model()).forEach(folder::write);
      } catch (BadInputException e) {
        refusal = Optional.of(String.valueOf(e.getMessage()));
      }
    }
  }

  public Run run(double rtol, double atol) {
    if (refusal.isPresent()) {
      return Run.failure(Status.UNSUPPORTED, refusal.get());
    }
    PeerProcess process;
    try {
      Files.deleteIfExists(results);
      process = PeerProcess.run(command(rtol, atol), peer.timeout());
    } catch (IOException e) {
      return Run.failure(Status.FAILED, "it could not be run: " + e.getMessage());
    }
    if (process.status().isEmpty()) {
      return Run.failure(Status.TIMEOUT, "it took over " + Numbers.format(peer.timeout()) + " s");
    }
    int status = process.status().getAsInt();
    if (status != 0) {
      String words = process.lastWords().isEmpty() ? "" : ": " + process.lastWords();
      Status kind = status == CANNOT_SOLVE ? Status.UNSUPPORTED : Status.FAILED;
      return Run.failure(kind, "exit status " + status + words);
    }
    if (!Files.isRegularFile(results)) {
      return Run.failure(Status.BAD_OUTPUT, "it wrote no table");
    }
    try {
      return arrange(ResultsFile.read(results, TableOptions.DETECT, definition), process);
    } catch (InputFileException | BadInputException e) {
      String reason = String.valueOf(e.getMessage()).replace(results.toString(), "OUT.csv");
      return Run.failure(Status.BAD_OUTPUT, reason);
    }
  }

  @Override
  public void close() {
    folder.close();
  }

  private ProcessBuilder command(double rtol, double atol) {
    Stream<Object> arguments =
        Stream.of(
            writeMembers(), writeTimes(), Numbers.format(rtol), Numbers.format(atol), results);
    List<String> program =
        peer.command()
            .map(String::strip)
            .map(
                line ->
                    File.separatorChar == '\\'
                        ? List.of("cmd", "/c", line)
                        : List.of("sh", "-c", line + " \"$@\"", "sh"))
            .orElse(List.of("Rscript", folder.path.resolve(DeSolve.SCRIPT).toString()));
    ProcessBuilder builder =
        new ProcessBuilder(
            Stream.concat(program.stream(), arguments.map(Object::toString)).toList());
    Map<String, String> environment = builder.environment();
    environment.put("LAGWISE_PROBLEM", contest.name());
    environment.put("LAGWISE_START", Numbers.format(contest.workload().times().from()));
    THREAD_LIMITS.forEach(library -> environment.put(library + "_NUM_THREADS", "1"));
    return builder.directory(peer.folder().toAbsolutePath().toFile());
  }

  /**
   * The inputs that were set follow those that vary, since a peer has no other way to know them.
   */
  private Path writeMembers() {
    Workload workload = contest.workload();
    List<Integer> inputs =
        new ArrayList<>(workload.inputs().stream().map(definition::inputIndex).toList());
    definition.given().keySet().stream()
        .filter(input -> !inputs.contains(input))
        .toList()
        .forEach(inputs::add);
    double[] values =
        inputs.stream().mapToDouble(input -> definition.given().getOrDefault(input, 0.0)).toArray();
    return write(
        "members.csv",
        Stream.concat(Stream.of("member"), inputs.stream().map(definition::inputName)).toList(),
        table -> {
          for (int member = 0; member < contest.members(); member++) {
            workload.member().fill(member, values, 0);
            table.integer(member);
            Arrays.stream(values).forEach(table::number);
            table.endRow();
          }
        });
  }

  private Path writeTimes() {
    double[] times = contest.workload().times().toArray();
    return write("times.csv", List.of("t"), table -> Arrays.stream(times).forEach(table::row));
  }

  private Path write(String name, List<String> header, Consumer<TableWriter> rows) {
    Path file = folder.path.resolve(name);
    try (Output output = Output.file(file)) {
      TableWriter table = TableWriter.csv(output, header);
      rows.accept(table);
      table.finish();
    }
    return file;
  }

  /** Puts the rows in the reference's order. Rows at other times are passed over. */
  private Run arrange(ResultsFile table, PeerProcess process) {
    double[] times = contest.workload().times().toArray();
    double[] reference = contest.reference();
    List<String> names = List.copyOf(definition.columns().keySet());
    ResultsFile.Row[] rows = new ResultsFile.Row[contest.members() * times.length];
    for (ResultsFile.Row row : table.rows()) {
      int member = table.hasMembers() ? (int) row.member() : 0;
      if (table.hasMembers()
          && !(member == row.member() && member >= 0 && member < contest.members())) {
        return Run.failure(
            Status.BAD_OUTPUT, "it has a member that MEMBERS.csv lacks; they count from 0");
      }
      int time = nearest(times, row.time());
      double distance = Math.abs(row.time() - times[time]);
      ResultsFile.Row earlier = rows[member * times.length + time];
      if (distance <= TIME_TOLERANCE * Math.abs(times[time])
          && (earlier == null || distance <= Math.abs(earlier.time() - times[time]))) {
        rows[member * times.length + time] = row;
      }
    }
    double[] values = reference.clone();
    for (int i = 0; i < rows.length; i++) {
      for (int j = 0; j < table.columns().size(); j++) {
        int cell = i * names.size() + table.columns().get(j);
        values[cell] = rows[i] == null ? Double.NaN : rows[i].values()[j];
        if (Double.isNaN(values[cell]) && Double.isFinite(reference[cell])) {
          String place =
              " for member "
                  + i / times.length
                  + " at t = "
                  + Numbers.format(times[i % times.length]);
          return rows[i] == null
              ? Run.failure(Status.BAD_OUTPUT, "it has no row" + place)
              : Run.failure(
                  Status.FAILED, "it has no finite " + names.get(table.columns().get(j)) + place);
        }
      }
    }
    List<String> absent =
        IntStream.range(0, names.size())
            .filter(j -> !table.columns().contains(j))
            .mapToObj(names::get)
            .toList();
    String note = absent.isEmpty() ? "" : "its error leaves out " + UserText.list(absent);
    boolean timesItself = process.printedSeconds() > 0 && Double.isFinite(process.printedSeconds());
    return new Run(
        Status.OK,
        note,
        timesItself ? process.printedSeconds() : process.seconds(),
        timesItself,
        values);
  }

  private static int nearest(double[] times, double time) {
    int found = Arrays.binarySearch(times, time);
    int above = Math.min(times.length - 1, found >= 0 ? found : -found - 1);
    return above > 0 && time - times[above - 1] < times[above] - time ? above - 1 : above;
  }
}
