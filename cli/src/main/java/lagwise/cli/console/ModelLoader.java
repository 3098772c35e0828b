package lagwise.cli.console;

import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.function.Consumer;
import lagwise.diagnostics.Diagnostic;
import lagwise.files.ModelFiles;
import lagwise.io.TableOptions;
import lagwise.models.Model;
import org.jspecify.annotations.Nullable;

/** Where commands get their models: from {@link ModelFiles#load}, or from the server's cache. */
@FunctionalInterface
public interface ModelLoader {
  Model load(
      String name,
      Path folder,
      TableOptions options,
      @Nullable LocalDateTime origin,
      Consumer<Diagnostic> warnings);
}
