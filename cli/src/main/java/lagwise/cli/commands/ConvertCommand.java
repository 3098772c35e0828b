package lagwise.cli.commands;

import java.io.IOException;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import lagwise.cli.console.Console;
import lagwise.cli.options.OutputOptions;
import lagwise.cli.options.TableFormatOptions;
import lagwise.files.ModelFiles;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    description =
        "Translates an SBML or XPPAUT file into the model language, with the same meaning.",
    footerHeading = "Example, with your own file in place of the built-in model:",
    footer = "lagwise convert hutchinson -o converted.dde")
public final class ConvertCommand extends Subcommand {
  private static final Pattern TABLE = Pattern.compile("(?m)^(input \\w++ = \\w++\\(\")([^\"]++)");

  @Parameters(
      paramLabel = "MODEL",
      description = "An SBML, .ode or .xpp file. Any other model is printed as it is.")
  String name = "";

  @Mixin OutputOptions output = new OutputOptions();

  @Mixin TableFormatOptions format = new TableFormatOptions();

  @Override
  public int run(Console console) {
    String text = format.load(name, console).text();
    String target = output.file;
    if (target != null && !target.equals("-") && ModelFiles.isXppaut(name)) {
      text = withTablesMoved(text, folderOf(console.path(name)), folderOf(console.path(target)));
    }
    return output.print(console, text);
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
