package lagwise.validation;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.function.Consumer;
import lagwise.diagnostics.text.Suggestions;
import lagwise.io.TableOptions;
import lagwise.io.TextFile;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import lagwise.validation.internal.ModelFileNames;
import lagwise.validation.internal.data.InputFiles;
import org.jspecify.annotations.Nullable;

/** Loads models from files, with their input tables, in whatever encoding they were saved. */
public final class ModelFiles {
  private ModelFiles() {}

  /** Loads a model file. What was assumed about its encoding or its tables is not reported. */
  public static Model load(Path file) {
    return read(file, file.toString(), TableOptions.DETECT, null, warning -> {});
  }

  /**
   * Loads a built-in model, or else a file. A file with a built-in's name can be called {@code
   * ./NAME}.
   *
   * @param folder where a relative path starts
   * @param warnings hears what was assumed, and what the model probably does not mean
   */
  public static Model load(
      String name, Path folder, TableOptions options, Consumer<String> warnings) {
    return load(name, folder, options, null, warnings);
  }

  /**
   * Loads a model whose dated input tables count in days from an origin.
   *
   * @param origin the date of t = 0, or null for the earliest in the model's first dated table
   */
  public static Model load(
      String name,
      Path folder,
      TableOptions options,
      @Nullable LocalDateTime origin,
      Consumer<String> warnings) {
    Path file = folder.resolve(name);
    if (Model.builtInNames().contains(name)) {
      if (Files.isRegularFile(file)) {
        warnings.accept("using the built-in " + name + "; write ./" + name + " for the file");
      }
      return Model.builtIn(name);
    }
    if (Files.notExists(file)) {
      throw missing(name, folder);
    }
    return read(file, name, options, origin, warnings);
  }

  private static Model read(
      Path file,
      String name,
      TableOptions options,
      @Nullable LocalDateTime origin,
      Consumer<String> warnings) {
    TextFile text = TextFile.read(file, options);
    text.warnings().forEach(warnings);
    InputFiles tables = new InputFiles(file, options, origin, warnings);
    Model model =
        ModelFileNames.isXppaut(name)
            ? Model.parseXppaut(text.text(), name, tables)
            : Model.parse(text.text(), name, tables);
    model.warnings().forEach(warnings);
    return model;
  }

  private static BadInputException missing(String name, Path folder) {
    String hint =
        Files.exists(folder.resolve(name + ".dde"))
            ? "; did you mean '" + name + ".dde'?"
            : Suggestions.hint(name, Model.builtInNames());
    String builtIns = "; the built-ins are " + String.join(", ", Model.builtInNames());
    return new BadInputException(
        "there is no file or built-in model '" + name + "'" + (hint.isEmpty() ? builtIns : hint));
  }
}
