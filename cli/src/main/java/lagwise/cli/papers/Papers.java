package lagwise.cli.papers;

import static java.nio.charset.StandardCharsets.UTF_8;
import static lagwise.solver.BadInputException.require;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import lagwise.cli.console.CommandRunner;
import lagwise.cli.console.Console;
import lagwise.diagnostics.text.UserText;
import lagwise.io.Output;
import lagwise.io.OutputException;
import lagwise.io.OutputPlan;
import lagwise.io.TableReader;
import lagwise.models.Model;
import lagwise.solver.ComputationException;
import org.jspecify.annotations.Nullable;

/** Redoes the papers that {@code reference-data/papers} declares, into one folder. */
public final class Papers {
  /** The built-in models that come from a paper. */
  public static final List<String> NAMES = List.of("seiqrd", "sir-delay", "seiqr", "seiarm");

  private final Path folder;
  private final @Nullable Path data;
  private final ReportCommands commands;

  /**
   * Prepares a report.
   *
   * @param data the observations that some studies need; without them those are skipped
   * @param progress is told of each command as it starts
   */
  public Papers(Path folder, @Nullable Path data, CommandRunner runner, Consumer<String> progress) {
    this.folder = folder;
    this.data = data;
    commands = new ReportCommands(runner, folder, progress);
  }

  /** Runs the papers' studies, and writes their pages, figures and tables, and an index. */
  public List<PaperResult> reproduce(List<String> names) {
    Map<String, List<Block>> papers = new LinkedHashMap<>();
    names.forEach(name -> papers.put(name, read(name)));
    checkData(
        papers.values().stream().flatMap(all -> all.get(0).items("columns").stream()).toList());
    createFolder();
    checkFiles(papers);
    List<PaperResult> results = new ArrayList<>();
    papers.forEach((name, blocks) -> results.add(reproduce(Model.builtIn(name), blocks)));
    ReportIndex.write(results, folder);
    return results;
  }

  private PaperResult reproduce(Model model, List<Block> blocks) {
    Block head = blocks.get(0);
    head.all("file").forEach(this::copyToReport);
    String path = data == null ? "" : UserText.shellWord(data.toAbsolutePath().toString());
    Map<String, ReportCommands.Run> shownRuns = new HashMap<>();
    List<EvaluatedBlock> evaluated = new ArrayList<>();
    for (Block block : blocks) {
      if (data != null || block.all("needs").isEmpty()) {
        evaluated.add(new EvaluatedBlock(block, model, commands, shownRuns, path));
      }
    }
    PaperResult result =
        new PaperResult(
            model.name(),
            head.name(),
            evaluated.get(0).text("source"),
            head.all("finding"),
            ofKind(Block.Kind.FIGURE, evaluated).size(),
            ofKind(Block.Kind.CLAIM, evaluated),
            evaluated.size() < blocks.size() ? head.all("without") : List.of());
    PaperReport.write(result, evaluated, model, folder);
    return result;
  }

  private static List<EvaluatedBlock> ofKind(Block.Kind kind, List<EvaluatedBlock> evaluated) {
    return evaluated.stream().filter(one -> one.block().kind() == kind).toList();
  }

  private static List<Block> read(String name) {
    require(
        NAMES.contains(name),
        "no paper has the model '" + name + "'; choose from " + String.join(", ", NAMES));
    return Block.parse(builtIn(name + ".paper"));
  }

  private static String builtIn(String file) {
    try (InputStream in = Papers.class.getResourceAsStream("/lagwise/reference/papers/" + file)) {
      return new String(Objects.requireNonNull(in, file).readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new ComputationException("cannot read the built-in " + file + ": " + e);
    }
  }

  /** Refuses a wrong file before anything is computed or written. */
  private void checkData(List<String> columns) {
    if (data == null) {
      return;
    }
    require(!columns.isEmpty(), "--data: this paper's studies use no data");
    boolean isSpecial = Files.exists(data) && !Files.isRegularFile(data);
    require(!isSpecial, "--data " + data + ": give a plain file, as it is read often");
    try (TableReader reader = TableReader.open(data)) {
      columns.forEach(reader::column);
    }
  }

  /** Refuses a folder in which the report would overwrite the data, or one of its own files. */
  private void checkFiles(Map<String, List<Block>> papers) {
    Set<String> files = new LinkedHashSet<>(ReportIndex.FILES);
    for (String name : papers.keySet()) {
      files.add(name + ".html");
      papers.get(name).forEach(block -> files.addAll(block.files(name)));
    }
    OutputPlan outputs = new OutputPlan();
    files.forEach(file -> outputs.add("the report's " + file, folder.resolve(file)));
    if (data != null) {
      outputs.checkInput(data);
    }
  }

  private void createFolder() {
    try {
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(folder);
      }
    } catch (IOException e) {
      String reason = Files.exists(folder) ? "a file has that name" : "it cannot be created there";
      throw new OutputException(
          OutputException.Kind.BAD_TARGET, "cannot use the folder " + folder + ": " + reason, e);
    }
    Output.file(folder.resolve(ReportIndex.FILE)).close();
  }

  private void copyToReport(String file) {
    try (Output output = Output.file(folder.resolve(file))) {
      Console.write(output, builtIn(file));
    }
  }
}
