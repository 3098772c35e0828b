package lagwise.cli.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import lagwise.cli.commands.Subcommand;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.console.Json;
import lagwise.cli.console.JsonReport;
import lagwise.io.Output;
import lagwise.solver.BadInputException;

/** One request, with its reply so far. */
final class Call {
  private static final PrintStream SILENCE = new PrintStream(OutputStream.nullOutputStream());

  private record TableHeader(String name, int rows, List<Table.Column> columns) {}

  private final Session session;
  private final Request request;
  private final String name;
  private final double[] numbers;
  private final Scratch scratch;
  private final ByteArrayOutputStream printed = new ByteArrayOutputStream();
  private final Console console;
  private final Map<String, Object> reply = new LinkedHashMap<>();
  private final List<double[]> blocks = new ArrayList<>();

  Call(Session session, Request request, double[] numbers, Scratch scratch) {
    this.session = session;
    this.request = request;
    this.numbers = numbers;
    this.scratch = scratch;
    name = request.command().replace('_', '-');
    console = newConsole();
  }

  Console.Status status() {
    return console.status();
  }

  Frame answer() {
    int status;
    try {
      status =
          switch (name) {
            case OpenCommand.NAME -> open();
            case SolveManyCommand.NAME -> solveMany();
            default -> runCommand();
          };
    } catch (RuntimeException | VirtualMachineError | LinkageError failure) {
      reply.clear();
      blocks.clear();
      status = Exit.report(failure, console);
    }
    reply.put("status", status);
    reply.put("report", JsonReport.contents(console));
    return new Frame(scratch.hideIn(Json.compact(reply)), blocks);
  }

  private int open() {
    BadInputException.require(request.arguments().size() == 1, "name one model to open");
    ModelSource source = new ModelSource(request.arguments().get(0), request.folder(), Map.of());
    JsonElement given = request.options().remove("files");
    if (given != null) {
      for (Map.Entry<String, JsonElement> file : given.getAsJsonObject().entrySet()) {
        JsonElement value = file.getValue();
        BadInputException.require(
            Table.isTable(value) || value.isJsonPrimitive(),
            "{file} must be a data frame or text",
            file.getKey());
        byte[] contents =
            Table.isTable(value)
                ? Table.of(value, numbers).csv()
                : value.getAsString().getBytes(UTF_8);
        source = source.with(Path.of(file.getKey()), contents);
      }
    }
    List<String> words = new ArrayList<>(List.of(source.argument(request.folder())));
    words.addAll(arguments(request.options(), true).words());
    ModelCache.Loader loader = session.models.new Loader(source, null, words, scratch);
    console.useLoader(loader);
    int status = parse(new OpenCommand(), words).run(console);
    reply.put("defaults", request.options().toString());
    reply.put("key", loader.source().key());
    reply.put("source", Json.compact(loader.source()));
    return status;
  }

  private int solveMany() {
    BadInputException.require(request.key() != null, "solve_many is called on a model");
    Table members = Table.of(request.options().get("members"), numbers);
    ArraySolver.Result result =
        session
            .solver(request, () -> prepare(members))
            .solve(members, request.columnMajor(), console);
    reply.put("shape", result.shape());
    reply.put("columns", result.columns());
    blocks.add(result.values());
    return Exit.DONE;
  }

  private ArraySolver prepare(Table members) {
    JsonObject flags = request.options().deepCopy();
    flags.remove("members");
    Console first = newConsole();
    return parse(new SolveManyCommand(), words(arguments(flags, true), first))
        .prepare(members.names(), first);
  }

  private int runCommand() {
    Arguments options =
        arguments(request.options(), request.key() != null || !request.arguments().isEmpty());
    List<String> words = words(options, console);
    words.add(0, name);
    int status = session.commands.runner().run(console, words.toArray(String[]::new));
    if (status == Exit.DONE || status == Exit.FAILED) {
      addResults(options.results());
    }
    return status;
  }

  private Console newConsole() {
    return new Console(Output.of(printed, "the result"), SILENCE, Path.of(request.folder()), "");
  }

  private Arguments arguments(JsonObject given, boolean hasModel) {
    Arguments options = new Arguments(session.flags(name, hasModel), numbers, scratch);
    if (request.defaults() != null) {
      options.add(
          Session.GSON.fromJson(request.defaults(), JsonObject.class), /* skipsUnknown= */ true);
    }
    options.add(given, /* skipsUnknown= */ false);
    return options;
  }

  /** Returns the arguments after the command's name, and has the console find the model. */
  private List<String> words(Arguments options, Console reader) {
    List<String> words = new ArrayList<>(request.arguments());
    words.addAll(options.words());
    String key = request.key();
    if (key != null) {
      ModelSource source = requireNonNull(session.models.source(key));
      words.add(0, source.argument(request.folder()));
      reader.useLoader(session.models.new Loader(source, key, words, scratch));
    }
    return words;
  }

  private <T extends Subcommand> T parse(T command, List<String> words) {
    BadInputException.require(
        words.stream().noneMatch(word -> word.startsWith(JsonReport.FLAG + "=")),
        "this call takes no --json");
    session.commands.parser().parse(name, command, words.toArray(String[]::new));
    return command;
  }

  private void addResults(Map<String, Path> files) {
    List<TableHeader> tables = new ArrayList<>();
    if (printed.size() > 0 && !console.printsTable()) {
      reply.put("text", printed.toString(UTF_8));
    } else {
      tables.add(add("", printed.toByteArray()));
    }
    files.forEach(
        (keyword, file) -> {
          // A command that failed may not have written it.
          if (Files.exists(file) && keyword.equals("plot")) {
            reply.put("png", Base64.getEncoder().encodeToString(read(file)));
          } else if (Files.exists(file)) {
            tables.add(add(keyword, read(file)));
          }
        });
    reply.put("tables", tables);
  }

  private TableHeader add(String keyword, byte[] csv) {
    Table table = ResultCsv.read(csv);
    blocks.addAll(table.values());
    return new TableHeader(keyword, table.rows(), table.columns());
  }

  private static byte[] read(Path file) {
    try {
      return Files.readAllBytes(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
