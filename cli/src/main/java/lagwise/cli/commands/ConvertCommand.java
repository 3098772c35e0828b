package lagwise.cli.commands;

import static lagwise.solver.BadInputException.require;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import lagwise.bench.DeSolve;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.options.OutputOptions;
import lagwise.cli.options.TableFormatOptions;
import lagwise.diagnostics.text.UserText;
import lagwise.files.ModelFiles;
import lagwise.solver.BadInputException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    description =
        "Translates an SBML or XPPAUT file into the model language, with the same meaning."
            + " With --to desolve, writes any model in C with a script for R's deSolve, into the folder that -o names.",
    footerHeading = "Examples, with your own file in place of the built-in model:",
    footer = {
      "lagwise convert hutchinson -o converted.dde",
      "lagwise convert hutchinson --to desolve -o for-r"
    })
public final class ConvertCommand extends Subcommand {
  private static final Pattern TABLE = Pattern.compile("(?m)^(input \\w++ = \\w++\\(\")([^\"]++)");

  @Parameters(
      paramLabel = "MODEL",
      description = "An SBML, .ode or .xpp file. Any other model is printed as it is.")
  String name = "";

  @Option(names = "--to", paramLabel = "FORM", description = "dde or desolve. Default: dde.")
  String form = "dde";

  @Mixin OutputOptions output = new OutputOptions();

  @Mixin TableFormatOptions format = new TableFormatOptions();

  @Override
  public int run(Console console) {
    if (form.equalsIgnoreCase("desolve")) {
      return writeForDeSolve(console);
    }
    require(form.equals("dde"), "--to takes dde or desolve, not {}", UserText.quote(form));
    String text = format.load(name, console).text();
    String target = output.file;
    if (target != null && !target.equals("-") && ModelFiles.isXppaut(name)) {
      text = withTablesMoved(text, folderOf(console.path(name)), folderOf(console.path(target)));
    }
    return output.print(console, text);
  }

  private int writeForDeSolve(Console console) {
    String folder = output.file;
    if (folder == null || folder.isBlank() || folder.equals("-")) {
      throw new BadInputException("--to desolve writes two files, so give -o FOLDER");
    }
    Map<String, String> files = DeSolve.files(format.load(name, console));
    try {
      for (var file : files.entrySet()) {
        Path path = console.path(folder).resolve(file.getKey());
        console.outputs().add(path.toString(), path);
        require(
            mayReplace(path, file.getValue()),
            "{} was not written by this command; choose another folder",
            path.toString());
      }
      Files.createDirectories(console.path(folder));
    } catch (IOException e) {
      throw new BadInputException("-o " + folder + " cannot be used as a folder");
    }
    files.forEach(
        (file, text) -> Console.write(console.open(Path.of(folder, file).toString()), text));
    String script = UserText.shellWord(Path.of(folder, DeSolve.SCRIPT).toString());
    console.note("run it as: Rscript {} MEMBERS.csv TIMES.csv RTOL ATOL OUT.csv", script);
    return Exit.DONE;
  }

  /** The first line marks a file of an earlier conversion. */
  private static boolean mayReplace(Path file, String text) throws IOException {
    if (!Files.isRegularFile(file)) {
      return !Files.exists(file);
    }
    byte[] mark = text.substring(0, text.indexOf('\n')).getBytes(StandardCharsets.UTF_8);
    try (InputStream in = Files.newInputStream(file)) {
      return Arrays.equals(in.readNBytes(mark.length), mark);
    }
  }

  /** A table's path starts at the model's folder, which the translation need not share. */
  private static String withTablesMoved(String text, Path from, Path to) {
    return TABLE
        .matcher(text)
        .replaceAll(
            table -> {
              Path file = from.resolve(table.group(2));
              boolean staysAbsolute =
                  Path.of(table.group(2)).isAbsolute() || !to.getRoot().equals(file.getRoot());
              Path moved = staysAbsolute ? file : to.relativize(file);
              return "$1" + Matcher.quoteReplacement(moved.toString().replace('\\', '/'));
            });
  }

  private static Path folderOf(Path file) {
    Path folder = file.toAbsolutePath().resolveSibling("");
    try {
      return folder.toRealPath();
    } catch (IOException missing) {
      // Writing the result will say so.
      return folder;
    }
  }
}
