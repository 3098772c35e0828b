package lagwise.io;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import lagwise.io.internal.Names;

/** Matches names to a table's columns, and says what is wrong with a header where they fail to. */
final class ColumnFinder {
  private final TextSource source;
  private final Layout layout;
  private final Columns columns;

  ColumnFinder(TextSource source, Layout layout, Columns columns) {
    this.source = source;
    this.layout = layout;
    this.columns = columns;
  }

  OptionalInt find(String name) {
    List<Integer> found = Names.matches(name, columns.names());
    if (found.size() > 1) {
      throw headerError(
          found.get(1),
          "more than one column matches "
              + Names.quote(name)
              + ": "
              + Names.list(found.stream().map(columns.names()::get).toList()));
    }
    return found.isEmpty() ? OptionalInt.empty() : OptionalInt.of(found.get(0));
  }

  int require(String name) {
    return find(name)
        .orElseThrow(
            () ->
                new InputFileException(
                    source.name(),
                    layout.headerLine(),
                    "there is no column "
                        + Names.quote(name)
                        + "; "
                        + Names.advice(name, columns.names())
                        + encodingHint()));
  }

  List<String> match(List<String> known, String kind) {
    Set<String> matched = new LinkedHashSet<>();
    for (String name : columns.names()) {
      List<String> found = Names.matches(name, known).stream().map(known::get).distinct().toList();
      if (found.isEmpty()) {
        throw headerError(
            matched.size(),
            Names.quote(name)
                + " is not "
                + kind
                + "; "
                + Names.advice(name, known)
                + encodingHint());
      }
      if (found.size() > 1) {
        throw headerError(
            matched.size(),
            Names.quote(name) + " could be any of " + Names.list(found) + "; spell it exactly");
      }
      if (!matched.add(found.get(0))) {
        throw headerError(
            matched.size(), "an earlier column already gives " + Names.quote(found.get(0)));
      }
    }
    return List.copyOf(matched);
  }

  private InputFileException headerError(int column, String reason) {
    return new InputFileException(
        source.name(), layout.headerLine(), columns.position(column, 0) + 1, "", reason);
  }

  private String encodingHint() {
    return source.warnings().isEmpty()
        ? ""
        : " (the file is not UTF-8: it may need --encoding NAME)";
  }
}
