package lagwise.cli.options;

import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import lagwise.analysis.Ensemble;
import lagwise.cli.values.Dates;
import lagwise.cli.values.Flags;
import picocli.CommandLine.Option;

/** The {@code --measure} flag. */
public final class MeasureOptions {
  @Option(
      names = "--measure",
      paramLabel = "NAME=EXPR",
      description =
          "One number per member: final(X), max(X), min(X), argmax(X), mean(X), integral(X),"
              + " X(60), or arithmetic on them. Repeatable.")
  List<String> texts = new ArrayList<>();

  public boolean areGiven() {
    return !texts.isEmpty();
  }

  /** Returns the measures in order. One that is given no name is called by its expression. */
  List<Flags.Assignment> measures(Optional<LocalDateTime> origin) {
    return texts.stream()
        .map(
            one ->
                Flags.read(
                    "--measure",
                    one,
                    text -> {
                      Flags.Assignment parts = named(text);
                      return new Flags.Assignment(
                          parts.name(), Dates.replace(parts.value(), origin));
                    }))
        .toList();
  }

  /** Returns the expressions by their names, in order. */
  public Map<String, String> expressions(Optional<LocalDateTime> origin) {
    Map<String, String> expressions = new LinkedHashMap<>();
    measures(origin).forEach(one -> expressions.put(one.name(), one.value()));
    return expressions;
  }

  public Ensemble addTo(Ensemble base, Optional<LocalDateTime> origin) {
    Ensemble ensemble = base;
    for (Flags.Assignment one : measures(origin)) {
      ensemble =
          Flags.apply(ensemble, "--measure", one.name(), (e, name) -> e.measure(name, one.value()));
    }
    return ensemble;
  }

  private static Flags.Assignment named(String text) {
    int sign = text.indexOf('=');
    boolean compares =
        sign > 0 && ("<>!".indexOf(text.charAt(sign - 1)) >= 0 || text.startsWith("==", sign));
    return sign < 0 || compares
        ? new Flags.Assignment(text.strip(), text)
        : Flags.assignment(text, "NAME=EXPR");
  }
}
