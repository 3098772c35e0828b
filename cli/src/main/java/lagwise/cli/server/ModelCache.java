package lagwise.cli.server;

import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import lagwise.cli.console.ModelLoader;
import lagwise.diagnostics.Diagnostic;
import lagwise.files.ModelFiles;
import lagwise.io.TableOptions;
import lagwise.models.Model;
import org.jspecify.annotations.Nullable;

/** Keeps the latest models, and with them their compiled kernels. */
final class ModelCache {
  /** The flags that change how a model's files are read. */
  private static final List<String> FORMAT_FLAGS =
      List.of("--encoding=", "--delimiter=", "--decimal=", "--dates=");

  private record Entry(Model model, List<Diagnostic> warnings) {}

  private final Map<String, ModelSource> sources = Recent.map();
  private final Map<List<@Nullable Object>, Entry> models = Recent.map();

  @Nullable ModelSource source(String key) {
    return sources.get(key);
  }

  void add(String key, ModelSource source) {
    sources.put(key, source);
  }

  /** Loads one request's model. */
  final class Loader implements ModelLoader {
    private final String argument;
    private final List<String> format = new ArrayList<>();
    private final Scratch scratch;
    private ModelSource source;
    private @Nullable String key;

    /**
     * Takes the command's arguments, of which the model is the first.
     *
     * @param key null if the model is being opened, so that the source is yet to be completed
     */
    Loader(ModelSource source, @Nullable String key, List<String> arguments, Scratch scratch) {
      this.source = source;
      this.key = key;
      this.scratch = scratch;
      argument = arguments.get(0);
      for (String word : arguments) {
        for (String flag : FORMAT_FLAGS) {
          if (word.startsWith(flag)) {
            format.add(word);
          }
        }
      }
    }

    ModelSource source() {
      return source;
    }

    @Override
    public Model load(
        String name,
        Path folder,
        TableOptions options,
        @Nullable LocalDateTime origin,
        Consumer<Diagnostic> warnings) {
      if (!name.equals(argument)) {
        return ModelFiles.load(name, folder, options, origin, warnings);
      }
      // The listener refuses an output that would overwrite one of these.
      source.files().keySet().forEach(file -> options.openListener().accept(Path.of(file)));
      Entry entry = models.get(Arrays.asList(key, format, origin));
      if (entry == null) {
        List<Diagnostic> found = new ArrayList<>();
        ModelSource.Parsed parsed = source.parse(options, origin, found::add, scratch);
        if (key == null) {
          source = parsed.source();
          key = source.key();
          add(key, source);
        }
        // A model that is opened again keeps its kernels.
        entry =
            models.computeIfAbsent(
                Arrays.asList(key, format, origin), absent -> new Entry(parsed.model(), found));
      }
      entry.warnings().forEach(warnings);
      return entry.model();
    }
  }
}
