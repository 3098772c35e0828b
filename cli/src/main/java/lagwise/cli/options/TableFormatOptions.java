package lagwise.cli.options;

import static lagwise.solver.BadInputException.require;

import java.nio.charset.Charset;
import java.util.Locale;
import lagwise.cli.console.Console;
import lagwise.cli.values.Flags;
import lagwise.diagnostics.text.UserText;
import lagwise.io.TableOptions;
import lagwise.io.TableOptions.DateOrder;
import lagwise.io.TableOptions.Decimal;
import lagwise.models.Model;
import lagwise.solver.BadInputException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that settle what an input file leaves ambiguous. */
public final class TableFormatOptions {
  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "Of input files, such as windows-1250.")
  @Nullable String encoding;

  @Option(
      names = "--delimiter",
      paramLabel = "CHAR",
      description = "Between the cells of input tables.")
  @Nullable String delimiter;

  @Option(
      names = "--decimal",
      paramLabel = "MARK",
      description = "The decimal mark of input tables.")
  @Nullable String decimal;

  @Option(
      names = "--dates",
      paramLabel = "ORDER",
      description = "Of dates in input tables: dmy or mdy.")
  @Nullable String dates;

  public TableOptions options(Console console) {
    TableOptions options = console.tableOptions();
    if (encoding != null) {
      options = options.withEncoding(charset(encoding));
    }
    if (delimiter != null) {
      try {
        options = options.withDelimiter(character(delimiter));
      } catch (IllegalArgumentException e) {
        throw new BadInputException("--delimiter cannot be " + UserText.quote(delimiter));
      }
    }
    if (decimal != null) {
      options =
          options.withDecimal(choice(Decimal.values(), decimal, "--decimal takes point or comma"));
    }
    if (dates != null) {
      options = options.withDates(choice(DateOrder.values(), dates, "--dates takes dmy or mdy"));
    }
    return options;
  }

  /** Loads a model as it is written, and shows its warnings. */
  public Model load(String name, Console console) {
    return console.loader().load(name, console.path(""), options(console), null, console::report);
  }

  private static Charset charset(String name) {
    try {
      return Charset.forName(name.strip());
    } catch (IllegalArgumentException e) {
      throw new BadInputException(
          "--encoding takes a name such as UTF-8, UTF-16LE or windows-1250, not "
              + UserText.quote(name));
    }
  }

  private static char character(String name) {
    return switch (name.toLowerCase(Locale.ROOT)) {
      case "tab", "\\t" -> '\t';
      case "space", "blank" -> ' ';
      case "comma" -> ',';
      case "semicolon" -> ';';
      default -> {
        require(name.length() == 1, "expected one character");
        yield name.charAt(0);
      }
    };
  }

  private static <E extends Enum<E>> E choice(E[] choices, String name, String rule) {
    return Flags.choice(choices, name.strip(), rule + ", not " + UserText.quote(name));
  }
}
