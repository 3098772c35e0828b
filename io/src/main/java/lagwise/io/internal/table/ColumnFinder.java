package lagwise.io.internal.table;

import static lagwise.diagnostics.text.UserText.quote;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Function;
import lagwise.diagnostics.Message;
import lagwise.diagnostics.Setting;
import lagwise.diagnostics.text.NameMatcher;
import lagwise.diagnostics.text.UserText;
import lagwise.io.InputFileException;
import lagwise.io.internal.text.TextSource;

/** Matches names to a table's columns, and explains a failure to match. */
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
    return unique(name, names.matches(name));
  }

  public int require(String name) {
    OptionalInt found = unique(name, names.matchesAllowingForR(name));
    if (found.isEmpty()) {
      Message reason =
          Message.of("there is no column {}; {}", quote(name), advice(name, columns.names()));
      throw source.errors().at(layout.headerLine(), reason);
    }
    return found.getAsInt();
  }

  public List<String> match(List<String> known, String kind) {
    return match(known, kind, name -> Optional.of(advice(name, known)));
  }

  public List<String> match(
      List<String> known, String kind, Function<String, Optional<Message>> objection) {
    NameMatcher matcher = new NameMatcher(known);
    Set<String> matched = new LinkedHashSet<>();
    for (String name : columns.names()) {
      int column = matched.size();
      List<String> found =
          matcher.matchesAllowingForR(name).stream().map(known::get).distinct().toList();
      if (found.isEmpty()) {
        Optional<Message> reason = objection.apply(name);
        if (reason.isPresent()) {
          throw headerError(column, "{} is not {}; {}", quote(name), kind, reason.get());
        }
        found = List.of(name);
      }
      if (found.size() > 1) {
        throw headerError(
            column, "{} could be any of {}; spell it exactly", quote(name), UserText.list(found));
      }
      if (!matched.add(found.get(0))) {
        throw headerError(column, "an earlier column already gives {}", quote(found.get(0)));
      }
    }
    return List.copyOf(matched);
  }

  private OptionalInt unique(String name, List<Integer> found) {
    if (found.size() > 1) {
      String all = UserText.list(found.stream().map(columns.names()::get).toList());
      throw headerError(found.get(1), "more than one column matches {}: {}", quote(name), all);
    }
    return found.isEmpty() ? OptionalInt.empty() : OptionalInt.of(found.get(0));
  }

  private InputFileException headerError(int column, String template, Object... arguments) {
    Message reason = Message.of(template, arguments);
    return source.errors().at(layout.headerLine(), columns.position(column, 0) + 1, "", reason);
  }

  private Message advice(String name, List<String> choices) {
    String advice = UserText.advice(name, choices);
    return source.isEncodingGuessed()
        ? Message.of("{} (the file is not UTF-8: it may need {})", advice, Setting.ENCODING)
        : Message.text(advice);
  }
}
