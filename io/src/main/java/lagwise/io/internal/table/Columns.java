package lagwise.io.internal.table;

import static lagwise.diagnostics.text.UserText.quote;

import java.util.ArrayList;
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
import lagwise.io.spi.NumberText;

/**
 * The columns that a reader shows: their names, and their positions in the file. A wide table,
 * which has one column for each date, is shown in long form.
 */
public final class Columns {
  private final TextSource source;
  private final Layout layout;
  private final NameMatcher matcher;
  private final List<String> names = new ArrayList<>();
  private final List<Integer> positions = new ArrayList<>();
  private final List<Integer> unnamed = new ArrayList<>();
  private final int firstDate;

  /** With {@code asWritten}, every cell is shown, named or not, and a wide table stays wide. */
  public Columns(TextSource source, Layout layout, boolean asWritten) {
    this.source = source;
    this.layout = layout;
    firstDate = asWritten ? layout.header().size() : Layout.firstDateColumn(layout.header());
    for (int position = 0; position < firstDate; position++) {
      String name = layout.header().get(position);
      if (!asWritten && position == 0 && (name.isEmpty() || name.equals("Unnamed: 0"))) {
        keepRowNamesIfUseful();
      } else if (!asWritten && name.isEmpty()) {
        unnamed.add(position);
      } else {
        add(name, position);
      }
    }
    if (isWide()) {
      add("date", firstDate);
      add("value", firstDate);
    }
    matcher = new NameMatcher(names);
  }

  /** Keeps the row names if they label the series of a wide table, or are the table's dates. */
  private void keepRowNamesIfUseful() {
    if (isWide()) {
      add("name", 0);
    } else if (sampleHoldsDates(0) && new NameMatcher(layout.header()).matches("date").isEmpty()) {
      add("date", 0);
    }
  }

  private void add(String name, int position) {
    names.add(name);
    positions.add(position);
  }

  public List<String> names() {
    return List.copyOf(names);
  }

  /** The positions of cells that have no name and so must be empty. */
  public List<Integer> unnamed() {
    return unnamed;
  }

  private boolean isWide() {
    return firstDate < layout.header().size();
  }

  /** How many rows each of the file's rows becomes. */
  public int rowsPerRecord() {
    return isWide() ? layout.header().size() - firstDate : 1;
  }

  /** Whether the column is a wide table's dates, which stand in the header. */
  public boolean isInHeader(int column) {
    return isWide() && column == names.size() - 2;
  }

  public int position(int column, int dateIndex) {
    int position = positions.get(column);
    return position == firstDate ? position + dateIndex : position;
  }

  public boolean holdsDates(int column) {
    return isInHeader(column) || sampleHoldsDates(position(column, 0));
  }

  /** One date is enough, except for 20200314 and its like, which are numbers too. */
  private boolean sampleHoldsDates(int position) {
    List<String> cells =
        layout.sample().stream()
            .filter(row -> position < row.cells().size())
            .map(row -> row.cells().get(position))
            .filter(cell -> !NumberText.isMissing(cell))
            .toList();
    return (!cells.isEmpty() && cells.stream().allMatch(DateText::isDate))
        || cells.stream().anyMatch(cell -> !NumberText.isNumber(cell) && DateText.isDate(cell));
  }

  public OptionalInt find(String name) {
    return unique(name, matcher.matches(name));
  }

  public int require(String name) {
    OptionalInt found = unique(name, matcher.matchesAllowingForR(name));
    if (found.isEmpty()) {
      String reason = "there is no column {}; {}";
      throw source.errors().at(layout.headerLine(), reason, quote(name), advice(name, names));
    }
    return found.getAsInt();
  }

  public List<String> match(List<String> known, String kind) {
    return match(known, kind, name -> Optional.of(advice(name, known)));
  }

  public List<String> match(
      List<String> known, String kind, Function<String, Optional<Message>> objection) {
    NameMatcher knownNames = new NameMatcher(known);
    Set<String> matched = new LinkedHashSet<>();
    for (String name : names) {
      int column = matched.size();
      List<String> found =
          knownNames.matchesAllowingForR(name).stream().map(known::get).distinct().toList();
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
      String all = UserText.list(found.stream().map(names::get).toList());
      throw headerError(found.get(1), "more than one column matches {}: {}", quote(name), all);
    }
    return found.isEmpty() ? OptionalInt.empty() : OptionalInt.of(found.get(0));
  }

  private InputFileException headerError(int column, String template, Object... arguments) {
    Message reason = Message.of(template, arguments);
    return source.errors().at(layout.headerLine(), position(column, 0) + 1, "", reason);
  }

  private Message advice(String name, List<String> choices) {
    String advice = UserText.advice(name, choices);
    return source.encoding().guessed()
        ? Message.of("{} (the file is not UTF-8: it may need {})", advice, Setting.ENCODING)
        : Message.text(advice);
  }
}
