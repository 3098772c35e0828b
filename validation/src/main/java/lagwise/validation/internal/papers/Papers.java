package lagwise.validation.internal.papers;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import lagwise.diagnostics.text.UserText;
import lagwise.io.Output;
import lagwise.io.OutputException;
import lagwise.io.TableReader;
import lagwise.io.spi.PlannedOutputs;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import lagwise.solver.ComputationException;
import lagwise.validation.internal.Entries;
import lagwise.validation.internal.ReferenceData;
import org.jspecify.annotations.Nullable;

/** Redoes the papers that {@code reference-data/papers} declares, into one folder. */
public final class Papers {
  /** The built-in models that come from a paper. */
  public static final List<String> NAMES = List.of("seiqrd", "sir-delay", "seiqr", "seiarm");

  private final Path folder;
  private final @Nullable Path data;
  private final Shell shell;

  /**
   * Prepares a report.
   *
   * @param data the observations that some studies need; without them those are skipped
   */
  public Papers(Path folder, @Nullable Path data, Commands commands) {
    this.folder = folder;
    this.data = data;
    shell = new Shell(commands, folder);
  }

  /** Runs the papers' studies, and writes their pages, figures and tables, and an index. */
  public List<Page> reproduce(List<String> names) {
    Map<String, List<PaperPart>> papers = new LinkedHashMap<>();
    names.forEach(name -> papers.put(name, read(name)));
    checkData(papers.values().stream().flatMap(all -> all.get(0).all("columns").stream()).toList());
    createFolder();
    checkFiles(papers);
    List<Page> pages = new ArrayList<>();
    papers.forEach((name, parts) -> pages.add(reproduce(Model.builtIn(name), parts)));
    ReportIndex.write(pages, folder);
    return pages;
  }

  private Page reproduce(Model model, List<PaperPart> parts) {
    PaperPart head = parts.get(0);
    head.all("file").forEach(this::unpack);
    String path = data == null ? "" : UserText.shellWord(data.toAbsolutePath().toString());
    Map<String, Shell.Run> kept = new HashMap<>();
    List<WorkedPart> studies = new ArrayList<>();
    for (PaperPart part : parts) {
      if (data != null || part.all("needs").isEmpty()) {
        studies.add(new WorkedPart(part, model, shell, kept, path));
      }
    }
    Page page =
        new Page(
            model.name(),
            head.name(),
            studies.get(0).text("source"),
            head.all("finding"),
            (int) ofKind(PaperPart.Kind.FIGURE, studies).count(),
            ofKind(PaperPart.Kind.CLAIM, studies).map(Claim::of).toList(),
            studies.size() < parts.size() ? head.all("without") : List.of());
    PaperReport.write(page, studies, model, folder);
    return page;
  }

  private static Stream<WorkedPart> ofKind(PaperPart.Kind kind, List<WorkedPart> studies) {
    return studies.stream().filter(study -> study.part().kind() == kind);
  }

  private static List<PaperPart> read(String name) {
    if (!NAMES.contains(name)) {
      throw new BadInputException(
          "no paper has the model '" + name + "'; choose from " + String.join(", ", NAMES));
    }
    String file = name + ".paper";
    return PaperPart.read(Path.of(file), builtIn(file).lines().toList());
  }

  private static String builtIn(String file) {
    return ReferenceData.use(
        root -> {
          try {
            return Files.readString(root.resolve("papers").resolve(file));
          } catch (IOException e) {
            throw new ComputationException("cannot read the built-in " + file + ": " + e);
          }
        });
  }

  private void unpack(String file) {
    try (Output output = Output.file(folder.resolve(file))) {
      output.write(builtIn(file).getBytes(UTF_8));
      output.commit();
    }
  }

  /** Refuses a wrong file before anything is computed or written. */
  private void checkData(List<String> columns) {
    if (data == null) {
      return;
    }
    if (columns.isEmpty()) {
      throw new BadInputException("the data argument: this paper's studies use no data");
    }
    if (Files.exists(data) && !Files.isRegularFile(data)) {
      throw new BadInputException(
          "the data argument " + data + ": give a plain file, as it is read often");
    }
    try (TableReader reader = TableReader.open(data)) {
      columns.forEach(line -> Entries.items(line).forEach(reader::column));
    }
  }

  /** Refuses a folder in which the report would overwrite the data, or one of its own files. */
  private void checkFiles(Map<String, List<PaperPart>> papers) {
    Set<String> files = new LinkedHashSet<>(ReportIndex.FILES);
    papers.forEach(
        (name, parts) -> {
          files.add(name + ".html");
          parts.forEach(part -> files.addAll(part.files(name)));
        });
    PlannedOutputs outputs = new PlannedOutputs();
    files.forEach(file -> outputs.add("the report's " + file, folder.resolve(file)));
    if (data != null) {
      outputs.spare(data);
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
}
