package lagwise.bench;

import static java.util.stream.Collectors.joining;

import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import lagwise.bench.internal.ExternalPrograms;
import lagwise.bench.internal.desolve.CModel;
import lagwise.models.Model;
import lagwise.models.spi.Definition;
import lagwise.solver.BadInputException;

/**
 * Writes a model for R's deSolve: its equations in C, and a script that is a {@link Peer}.
 *
 * <pre>{@code
 * for (var file : DeSolve.files(Model.builtIn("seiqrd")).entrySet()) {
 *   Files.writeString(Path.of(file.getKey()), file.getValue());
 * }
 * }</pre>
 */
public final class DeSolve {
  /** The name of the script, which compiles the other file when it first runs. */
  public static final String SCRIPT = "run.R";

  private DeSolve() {}

  /**
   * Returns the texts of {@code model.c} and {@code run.R} by their names. The first line of each
   * is the same for all models.
   *
   * @throws BadInputException if the model has noise, a distributed delay, a delayed derivative, or
   *     an event that is not at fixed times or that stops the run; the message says which
   */
  public static Map<String, String> files(Model model) {
    Definition definition = Definition.of(model);
    CModel code = new CModel(definition);
    String c =
        ExternalPrograms.resource("desolve/model.c")
            .replace("@MODEL@\n", code.functions())
            .replace("@SIZES@", code.sizes());
    Stream<String> inputs =
        IntStream.range(0, definition.system().inputCount()).mapToObj(definition::inputName);
    String facts =
        "inputs <- %s\ncolumns <- %s\nstates <- %s\noutputs <- %s\nstart <- %s\n"
            .formatted(
                vector(inputs),
                vector(definition.columns().keySet().stream()),
                model.states().size(),
                model.outputs().size(),
                definition.defaultStart());
    String script = ExternalPrograms.resource("desolve/" + SCRIPT).replace("@MODEL@", facts);
    return Map.of("model.c", c, SCRIPT, script);
  }

  private static String vector(Stream<String> names) {
    return names
        .map(name -> name.codePoints().mapToObj(DeSolve::escaped).collect(joining("", "\"", "\"")))
        .collect(joining(",\n  ", "c(\n  ", ")"));
  }

  /** R reads an escape as the same character in every locale. */
  private static String escaped(int character) {
    String text = Character.toString(character);
    return text.matches("[\\w\\[\\],]") ? text : String.format(Locale.ROOT, "\\U{%x}", character);
  }
}
