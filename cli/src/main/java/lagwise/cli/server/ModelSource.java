package lagwise.cli.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static lagwise.solver.BadInputException.require;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.Base64;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Consumer;
import lagwise.cli.console.Json;
import lagwise.diagnostics.Diagnostic;
import lagwise.files.ModelFiles;
import lagwise.io.TableOptions;
import lagwise.models.Model;
import org.jspecify.annotations.Nullable;

/**
 * A model's files as they were when it was opened. The client keeps this, so its model outlasts the
 * server and the files, and can go to another machine.
 *
 * @param name the MODEL argument
 * @param folder where a relative name starts
 * @param files the contents in Base64, by absolute path
 */
record ModelSource(String name, String folder, Map<String, String> files) {
  /** A longer file is not kept, and is read where it lies. */
  private static final long MAX_FILE_BYTES = 200_000_000;

  /** A model, and the source with all the files that it turned out to need. */
  record Parsed(Model model, ModelSource source) {}

  String key() {
    return UUID.nameUUIDFromBytes(Json.compact(this).getBytes(UTF_8)).toString();
  }

  /** Returns the MODEL argument for a command that runs in some folder. */
  String argument(String workingFolder) {
    boolean isFound = files.isEmpty() || folder.equals(workingFolder);
    return isFound && !name.startsWith("-") ? name : Path.of(folder).resolve(name).toString();
  }

  ModelSource with(Path file, byte[] contents) {
    Map<String, String> more = new TreeMap<>(files);
    more.put(absolute(file).toString(), Base64.getEncoder().encodeToString(contents));
    return new ModelSource(name, folder, more);
  }

  /** Reads the model from its files if they are unchanged, and else from copies of these. */
  Parsed parse(
      TableOptions options,
      @Nullable LocalDateTime origin,
      Consumer<Diagnostic> warnings,
      Scratch scratch) {
    boolean usesCopies =
        files.keySet().stream()
            .map(Path::of)
            .anyMatch(file -> !Arrays.equals(read(file), contents(file)));
    Path root = Path.of(folder).resolve(name).getRoot();
    Path base = usesCopies ? scratch.copies() : root;
    Map<String, String> opened = new TreeMap<>(files);
    Consumer<Path> prepare =
        path -> {
          Path file = absolute(path);
          boolean isCopy = usesCopies && file.startsWith(base);
          Path original = isCopy ? root.resolve(base.relativize(file)) : file;
          byte[] contents = contents(original);
          // Only a relative path leads to a copy.
          require(
              isCopy || !usesCopies || Arrays.equals(contents, read(file)),
              "{file} is not as it was when the model was opened; name it by a relative path",
              file.toString());
          if (contents != null) {
            opened.put(original.toString(), Base64.getEncoder().encodeToString(contents));
            if (isCopy) {
              Scratch.write(file, contents);
            }
          }
        };
    String given = name;
    Path start = Path.of(folder);
    if (usesCopies) {
      Path copy = base.resolve(root.relativize(absolute(Path.of(name))));
      prepare.accept(copy);
      start = copy.resolveSibling("");
      String file = copy.getFileName().toString();
      given = Model.builtInNames().contains(file) ? "./" + file : file;
    }
    TableOptions listening = options.withOpenListener(prepare);
    Model model = ModelFiles.load(given, start, listening, origin, warnings);
    return new Parsed(model, new ModelSource(name, folder, opened));
  }

  private Path absolute(Path file) {
    return Path.of(folder).resolve(file).normalize();
  }

  private byte @Nullable [] contents(Path file) {
    String kept = files.get(file.toString());
    return kept == null ? read(file) : Base64.getDecoder().decode(kept);
  }

  /** Returns null for a file that cannot be read, which its reader then explains. */
  private static byte @Nullable [] read(Path file) {
    try {
      return Files.isRegularFile(file) && Files.size(file) <= MAX_FILE_BYTES
          ? Files.readAllBytes(file)
          : null;
    } catch (IOException unreadable) {
      return null;
    }
  }
}
