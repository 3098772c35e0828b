package lagwise.validation;

import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.function.Consumer;
import lagwise.io.TableOptions;
import lagwise.models.Model;
import org.jspecify.annotations.Nullable;

/**
 * Loads models from files.
 *
 * @deprecated Use {@link lagwise.files.ModelFiles}, which documents each method.
 */
@Deprecated
public final class ModelFiles {
  private ModelFiles() {}

  /** Loads a model file. */
  public static Model load(Path file) {
    return lagwise.files.ModelFiles.load(file);
  }

  /** Loads a built-in model, or else a file. */
  public static Model load(
      String name, Path folder, TableOptions options, Consumer<String> warnings) {
    return load(name, folder, options, null, warnings);
  }

  /** Loads a model whose dated input tables count in days from an origin. */
  public static Model load(
      String name,
      Path folder,
      TableOptions options,
      @Nullable LocalDateTime origin,
      Consumer<String> warnings) {
    return lagwise.files.ModelFiles.load(
        name, folder, options, origin, diagnostic -> warnings.accept(diagnostic.text()));
  }
}
