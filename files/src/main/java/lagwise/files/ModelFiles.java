package lagwise.files;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.Locale;
import java.util.function.Consumer;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.text.Suggestions;
import lagwise.io.TableOptions;
import lagwise.io.TextFile;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import org.jspecify.annotations.Nullable;

/**
 * Loads models from files, with their input tables, in whatever encoding they were saved. Loading
 * throws {@link BadInputException} if the model or one of its tables is invalid, and {@link
 * lagwise.io.InputFileException} if the model's file cannot be read as text.
 *
 * <pre>{@code
 * Model model = ModelFiles.load(Path.of("examples/lifespan.dde"));
 * Solution solution = model.solve(Times.at(0, 30, 10, 30), SolverSettings.defaults());
 * }</pre>
 */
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
   * @param diagnostics receives the warnings about the files, and then the model's own
   */
  public static Model load(
      String name, Path folder, TableOptions options, Consumer<Diagnostic> diagnostics) {
    return load(name, folder, options, null, diagnostics);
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
      Consumer<Diagnostic> diagnostics) {
    Path file = folder.resolve(name);
    if (Model.builtInNames().contains(name)) {
      if (Files.isRegularFile(file)) {
        diagnostics.accept(
            Code.BUILT_IN_HIDES_FILE.of(
                "using the built-in {model}; write ./{} for the file", name, name));
      }
      return Model.builtIn(name);
    }
    if (Files.notExists(file)) {
      throw missing(name, folder);
    }
    return read(file, name, options, origin, diagnostics);
  }

  /** Returns whether a file of this name is read as XPPAUT's: it ends in .ode or .xpp. */
  public static boolean isXppaut(String name) {
    String lower = name.toLowerCase(Locale.ROOT);
    return lower.endsWith(".ode") || lower.endsWith(".xpp");
  }

  private static Model read(
      Path file,
      String name,
      TableOptions options,
      @Nullable LocalDateTime origin,
      Consumer<Diagnostic> diagnostics) {
    TextFile text = TextFile.read(file, options);
    text.diagnostics().forEach(diagnostics);
    InputFiles tables = new InputFiles(file, options, origin, diagnostics);
    Model model =
        isXppaut(name) && !text.text().stripLeading().startsWith("<")
            ? Model.parseXppaut(text.text(), name, tables)
            : Model.parse(text.text(), name, tables);
    model.diagnostics().forEach(diagnostics);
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
