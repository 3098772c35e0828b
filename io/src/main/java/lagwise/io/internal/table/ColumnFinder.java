package lagwise.io.internal.table;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Function;
import lagwise.diagnostics.text.NameMatcher;
import lagwise.diagnostics.text.UserText;
import lagwise.io.InputFileException;
import lagwise.io.internal.text.TextSource;

/** Matches names to a table's columns, and says what is wrong with a header where they fail to. */
public final class ColumnFinder {
  private final TextSource source;
  private final Layout layout;
  private final Columns columns;
  private final NameMatcher names;

  public ColumnFinder(TextSource source, Layout layout, Columns columns) {
    this.source = source;
    this.layout = layout;
    this.columns = columns;
    names = new NameMatcher(columns.names());
  }

  public OptionalInt find(String name) {
    return only(name, names.matches(name));
  }

  private OptionalInt only(String name, List<Integer> found) {
    if (found.size() > 1) {
      throw headerError(
          found.get(1),
          "more than one column matches "
              + UserText.quote(name)
              + ": "
              + UserText.list(found.stream().map(columns.names()::get).toList()));
    }
    return found.isEmpty() ? OptionalInt.empty() : OptionalInt.of(found.get(0));
  }

  public int require(String name) {
    OptionalInt found = only(name, names.matchesAllowingForR(name));
    if (found.isEmpty()) {
      String reason =
          "there is no column " + UserText.quote(name) + "; " + advice(name, columns.names());
      throw source.errors().at(layout.headerLine(), reason);
    }
    return found.getAsInt();
  }

  public List<String> match(List<String> known, String kind) {
    return match(known, kind, name -> Optional.of(advice(name, known)));
  }

  public List<String> match(
      List<String> known, String kind, Function<String, Optional<String>> objection) {
    NameMatcher matcher = new NameMatcher(known);
    Set<String> matched = new LinkedHashSet<>();
    for (String name : columns.names()) {
      List<String> found =
          matcher.matchesAllowingForR(name).stream().map(known::get).distinct().toList();
      if (found.isEmpty()) {
        Optional<String> reason = objection.apply(name);
        if (reason.isPresent()) {
          throw headerError(
              matched.size(), UserText.quote(name) + " is not " + kind + "; " + reason.get());
        }
        found = List.of(name);
      }
      if (found.size() > 1) {
        throw headerError(
            matched.size(),
            UserText.quote(name)
                + " could be any of "
                + UserText.list(found)
                + "; spell it exactly");
      }
      if (!matched.add(found.get(0))) {
        throw headerError(
            matched.size(), "an earlier column already gives " + UserText.quote(found.get(0)));
      }
    }
    return List.copyOf(matched);
  }

  private InputFileException headerError(int column, String reason) {
    return source.errors().at(layout.headerLine(), columns.position(column, 0) + 1, "", reason);
  }

  private String advice(String name, List<String> choices) {
    String advice = UserText.advice(name, choices);
    return source.warnings().isEmpty()
        ? advice
        : advice + " (the file is not UTF-8: it may need TableOptions.withEncoding)";
  }
}
