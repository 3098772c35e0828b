package lagwise.cli.options;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flag that declares a model periodic. */
public final class PeriodOption {
  @Option(
      names = "--period",
      paramLabel = "EXPR",
      description = "The equations repeat with this period, an expression of parameters.")
  public @Nullable String text;
}
