package lagwise.cli.server;

import static java.util.stream.Collectors.toMap;

import com.google.gson.Gson;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import lagwise.cli.console.Console;
import lagwise.cli.server.Catalogue.Flag;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/** Answers requests, and keeps what makes the next one quicker. */
final class Session {
  static final Gson GSON = new Gson();

  /** A request of {@code solve_many}, which samplers repeat with other numbers. */
  private record Prepared(Request request, ArraySolver solver) {}

  final Commands commands;
  final ModelCache models = new ModelCache();

  private final Map<List<Object>, Map<String, Flag>> flags = new HashMap<>();

  /** By the request's JSON. Reading that and its flags takes longer than solving a member. */
  private final Map<String, Prepared> prepared = Recent.map();

  private String json = "";
  private volatile @Nullable Call running;

  Session(Commands commands) {
    this.commands = commands;
  }

  Frame answer(Frame frame) {
    json = frame.json();
    Prepared known = prepared.get(json);
    Request request = known != null ? known.request() : GSON.fromJson(json, Request.class);
    String key = request.key();
    if (key != null && request.source() != null) {
      models.add(key, GSON.fromJson(request.source(), ModelSource.class));
    }
    if (key != null && models.source(key) == null) {
      return new Frame("{\"needs_source\":true}", List.of());
    }
    try (Scratch scratch = new Scratch()) {
      Call call = new Call(this, request, frame.blocks().get(0), scratch);
      running = call;
      return call.answer();
    } finally {
      running = null;
    }
  }

  /** Returns what the running command shows of its progress. Any thread may call it. */
  Console.Status status() {
    Call call = running;
    return call == null ? Console.Status.NONE : call.status();
  }

  /** Returns the solver for the current request, which is made only the first time. */
  ArraySolver solver(Request request, Supplier<ArraySolver> prepare) {
    return prepared.computeIfAbsent(json, absent -> new Prepared(request, prepare.get())).solver();
  }

  /** Returns a command's flags by their keywords. */
  Map<String, Flag> flags(String command, boolean hasModel) {
    return flags.computeIfAbsent(
        List.of(command, hasModel),
        absent -> {
          CommandSpec spec = new CommandLine(commands.variant(command, hasModel)).getCommandSpec();
          return spec.options().stream().map(Flag::of).collect(toMap(Flag::name, flag -> flag));
        });
  }
}
