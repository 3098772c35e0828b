package lagwise.cli.console;

import static lagwise.solver.BadInputException.require;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.Remedy;
import lagwise.diagnostics.Setting;
import lagwise.diagnostics.Severity;
import lagwise.diagnostics.Syntax;
import lagwise.io.Output;
import lagwise.io.OutputException;
import lagwise.io.OutputPlan;
import org.jspecify.annotations.Nullable;

/** The file of {@code --json}: a command's diagnostics and figures, however the command ends. */
public record JsonReport(Console console, String name, List<String> otherArguments, Output output)
    implements AutoCloseable {
  public static final String FLAG = "--json";

  private record DiagnosticEntry(
      String code,
      Severity severity,
      String text,
      Map<String, Object> values,
      List<RemedyEntry> remedies) {}

  private record RemedyEntry(Setting setting, List<Object> arguments, String text) {}

  private static JsonReport named(Console console, String name, List<String> otherArguments) {
    require(!name.matches("|--.*|-[oh]"), "--json needs the name of a file");
    Output output = name.equals("-") ? console.out() : Output.file(console.path(name));
    return new JsonReport(console, name, otherArguments, output);
  }

  /**
   * Opens the file that the arguments name, if they do. It does not wait for them to be parsed,
   * since a mistake in another flag must be reported in the file too.
   */
  public static @Nullable JsonReport open(Console console, String... arguments) {
    List<String> rest = new ArrayList<>(List.of(arguments));
    for (int i = 0; i < rest.size() && !rest.get(i).equals("--"); i++) {
      if (rest.get(i).startsWith(FLAG + "=")) {
        return named(console, rest.remove(i).substring(FLAG.length() + 1), rest);
      }
      if (rest.get(i).equals(FLAG) && i + 1 < rest.size()) {
        return named(console, rest.remove(i + 1), rest);
      }
    }
    return null;
  }

  /** Writes the file for a command that ended with this {@link Exit} status. */
  public void write(int status) {
    if (status == Exit.INTERRUPTED || (status == Exit.BAD_INPUT && mayBeAnotherFile())) {
      return;
    }
    Console.write(output, Json.text(contents(console)));
  }

  /** Returns what the file holds, for {@link Json} to write. */
  public static Map<String, Object> contents(Console console) {
    Map<String, Object> report = new LinkedHashMap<>();
    report.put("diagnostics", console.diagnostics().stream().map(JsonReport::entry).toList());
    console.figures().forEach(report::putIfAbsent);
    return report;
  }

  @Override
  public void close() {
    output.close();
  }

  /**
   * Returns whether the file may be an input or another output. Inputs are protected when they are
   * opened, and a refused command may not have come that far. No input is JSON.
   */
  private boolean mayBeAnotherFile() {
    Path file = console.path(name);
    if (name.equals("-") || (Files.exists(file) && !Files.isRegularFile(file))) {
      return false;
    }
    if (otherArguments.stream().anyMatch(word -> namesSameFile(word, file))) {
      return true;
    }
    try (InputStream in = Files.newInputStream(file)) {
      int first = in.read();
      return first >= 0 && first != '{';
    } catch (IOException missingOrUnreadable) {
      return Files.exists(file);
    }
  }

  private boolean namesSameFile(String argument, Path file) {
    try {
      OutputPlan both = new OutputPlan();
      both.add(name, file);
      both.add(argument, console.path(argument.replaceFirst("^--[\\w-]+=", "")));
      return false;
    } catch (OutputException | InvalidPathException e) {
      return e instanceof OutputException;
    }
  }

  private static DiagnosticEntry entry(Diagnostic diagnostic) {
    return new DiagnosticEntry(
        diagnostic.code().id(),
        diagnostic.severity(),
        diagnostic.message().render(Syntax.COMMAND_LINE),
        diagnostic.values(),
        diagnostic.remedies().stream().map(JsonReport::entry).toList());
  }

  private static RemedyEntry entry(Remedy remedy) {
    return new RemedyEntry(
        remedy.setting(), remedy.arguments(), remedy.render(Syntax.COMMAND_LINE));
  }
}
