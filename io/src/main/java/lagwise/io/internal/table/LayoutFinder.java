package lagwise.io.internal.table;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import lagwise.diagnostics.Setting;
import lagwise.diagnostics.text.NameMatcher;
import lagwise.io.InputFileException;
import lagwise.io.internal.text.TextSource;
import lagwise.io.spi.NumberText;
import org.jspecify.annotations.Nullable;

/** Finds the header under each possible delimiter, and keeps the one that fits the most rows. */
public final class LayoutFinder {
  private static final int SAMPLE_ROWS = 200;
  private static final int SAMPLE_CELLS = 100_000;
  private static final String DELIMITERS = "\t;,|" + RowReader.BLANKS + RowReader.NONE;

  private final char delimiter;
  private final List<Row> rows = new ArrayList<>();
  private @Nullable InputFileException error;

  private LayoutFinder(TextSource source, char delimiter) {
    this.delimiter = delimiter;
    RowReader reader = new RowReader(source, delimiter);
    int content = 0;
    long size = 0;
    try {
      for (Row row;
          content < SAMPLE_ROWS
              && (size < SAMPLE_CELLS || content < 3)
              && (row = reader.next()) != null; ) {
        if (row.width() == 0 || declaredDelimiter(row.text()) != null) {
          continue;
        }
        if (row.comment() && !rows.isEmpty() && rows.get(rows.size() - 1).comment()) {
          rows.remove(rows.size() - 1); // only the last of several comments can be a header
        }
        rows.add(row);
        content += row.comment() ? 0 : 1;
        size += row.cells().size() + row.text().length() / 20;
      }
    } catch (InputFileException e) {
      error = e; // the delimiter may be wrong; if not, reading the rows throws this again
    }
  }

  public static Layout find(TextSource source, @Nullable Character given) {
    Character known = given != null ? given : declaredDelimiter(source.lines().next());

    Layout best = null;
    long bestScore = -1;
    InputFileException error = null;
    boolean empty = true;
    for (char delimiter : (known != null ? known.toString() : DELIMITERS).toCharArray()) {
      LayoutFinder finder = new LayoutFinder(source, delimiter);
      Layout layout = finder.layout();
      error = error == null || delimiter == ',' ? finder.error : error;
      empty &= finder.rows.stream().noneMatch(Row::hasContent);
      if (layout != null && (known != null || isPlausible(layout)) && score(layout) > bestScore) {
        best = layout;
        bestScore = score(layout);
      }
    }
    if (error != null && bestScore <= 0) {
      throw error;
    }
    if (best == null) {
      String noHeader = "found no header; add a first line that names the columns, or give {}";
      throw empty
          ? source.errors().at(0, "the file has no rows")
          : source.errors().at(0, noHeader, Setting.DELIMITER);
    }
    return best;
  }

  /** Finds a table of numbers, whose header is all empty if it has none. */
  public static Layout findMatrix(
      TextSource source, @Nullable Character given, List<String> labels) {
    Character known = given != null ? given : declaredDelimiter(source.lines().next());
    Layout best = null;
    InputFileException error = null;
    for (char delimiter : (known != null ? known.toString() : DELIMITERS).toCharArray()) {
      LayoutFinder finder = new LayoutFinder(source, delimiter);
      Layout layout = finder.matrixLayout(labels);
      error = error == null || delimiter == ',' ? finder.error : error;
      if (layout != null && (best == null || matrixScore(layout) > matrixScore(best))) {
        best = layout;
      }
    }
    if (best == null) {
      throw error != null ? error : source.errors().at(0, "the file has no rows of numbers");
    }
    return best;
  }

  private @Nullable Layout matrixLayout(List<String> labels) {
    int width = modalWidth();
    int first = 0;
    while (first < rows.size() && !startsMatrix(rows.get(first), width)) {
      first++;
    }
    if (first == rows.size()) {
      return null;
    }
    width = Math.max(width, rows.get(first).width());
    List<Row> sample = rows.stream().skip(first).filter(Row::hasContent).toList();
    Row commented = commentedHeader(rows.subList(0, first), width);
    if (commented == null && !isValue(sample.get(0).cells().get(0))) {
      commented = commentedHeader(rows.subList(0, first), width - 1);
    }
    List<Row> above = rows.stream().limit(first).filter(Row::hasContent).toList();
    Row header = above.isEmpty() ? null : above.get(above.size() - 1);
    if (commented != null && hasLabel(commented, labels, sample)) {
      header = commented;
    }
    List<String> names =
        new ArrayList<>(header == null ? List.of() : header.cells().subList(0, header.width()));
    boolean rowsAreNamed =
        !isValue(sample.get(0).cells().get(0)) || hasImplicitRowNames(sample, names.size());
    if (names.size() == width - 1 && rowsAreNamed) {
      names.add(0, "");
    }
    if (header == null || names.size() != width) {
      List<String> none = Collections.nCopies(width, "");
      return new Layout(delimiter, sample.get(0).line() - 1, none, sample, !above.isEmpty());
    }
    boolean hasTitle = !above.isEmpty() && above.get(0).line() < header.line();
    return new Layout(delimiter, header.line(), List.copyOf(names), sample, hasTitle);
  }

  /** Whether a comment holds one of the expected labels, or one of those of the rows. */
  private static boolean hasLabel(Row comment, List<String> labels, List<Row> sample) {
    NameMatcher cells = new NameMatcher(comment.cells());
    Stream<String> ofRows =
        sample.stream().map(row -> row.cells().get(0)).filter(cell -> !isValue(cell));
    return Stream.concat(labels.stream(), ofRows)
        .anyMatch(label -> !label.isEmpty() && !cells.matchesAllowingForR(label).isEmpty());
  }

  private static boolean startsMatrix(Row row, int width) {
    return isData(row) && (row.width() >= width || isValue(row.cells().get(0)));
  }

  /**
   * Scores mainly the fraction of rows that are all numbers. Ties go to a layout with a header, and
   * then to more columns: 1,5 is two numbers, unless the header names one column.
   */
  private static double matrixScore(Layout layout) {
    long clean = layout.sample().stream().filter(LayoutFinder::isRowOfNumbers).count();
    boolean isNamed =
        layout.hasHeader()
            && (layout.header().size() > 1 || !layout.header().get(0).matches(".*[\\s,;|].*"));
    return 1000.0 * clean / layout.sample().size()
        + (isNamed ? 2 : 0)
        + (layout.header().size() > 1 ? 1 : 0);
  }

  private static boolean isRowOfNumbers(Row row) {
    Stream<String> cells = row.cells().stream().skip(1);
    return isData(row) && cells.allMatch(c -> NumberText.isNumber(c) || NumberText.isMissing(c));
  }

  /** Reads the line {@code sep=;} that is written for Excel. */
  private static @Nullable Character declaredDelimiter(@Nullable String line) {
    if (line == null || line.length() != 5 || !line.regionMatches(true, 0, "sep=", 0, 4)) {
      return null;
    }
    return DELIMITERS.indexOf(line.charAt(4)) >= 0 ? line.charAt(4) : null;
  }

  private static boolean isPlausible(Layout layout) {
    String first = layout.header().get(0);
    return switch (layout.delimiter()) {
      case RowReader.NONE -> first.chars().noneMatch(c -> ",;\t".indexOf(c) >= 0);
      case RowReader.BLANKS ->
          layout.header().size() > 1 && !first.contains(",") && !first.contains(";");
      default ->
          layout.header().size() > 1
              || layout.sample().stream().anyMatch(row -> row.cells().size() > 1 && row.fits(1));
    };
  }

  /** Counts the rows that fit the header, and twice those that hold a number or a date. */
  private static long score(Layout layout) {
    return layout.sample().stream()
        .filter(row -> row.fits(layout.header().size()))
        .mapToLong(row -> hasValue(row) ? 2 : layout.delimiter() == RowReader.NONE ? 0 : 1)
        .sum();
  }

  private @Nullable Layout layout() {
    int width = modalWidth();
    int firstData = 0;
    while (firstData < rows.size() && !startsData(firstData, width)) {
      firstData++;
    }
    List<Row> above = rows.subList(0, firstData);
    Row header = plainHeader(above, width);
    header = header != null ? header : commentedHeader(above, width);
    header = header != null ? header : lastResortHeader(firstData);
    if (header == null) {
      return null;
    }
    long line = header.line();
    List<Row> sample = rows.stream().filter(row -> row.hasContent() && row.line() > line).toList();
    List<String> names = new ArrayList<>(header.cells().subList(0, header.width()));
    if (hasImplicitRowNames(sample, names.size())) {
      names.add(0, "");
    }
    boolean hasTitle = above.stream().anyMatch(row -> row.hasContent() && row.line() < line);
    return new Layout(delimiter, line, List.copyOf(names), sample, hasTitle);
  }

  /** A row with a number starts the data, unless it is a title: no header above, names below. */
  private boolean startsData(int index, int width) {
    Row row = rows.get(index);
    if (!isData(row) || row.cells().size() < width) {
      return false;
    }
    List<Row> above = rows.subList(0, index);
    if (index + 1 == rows.size()
        || plainHeader(above, width) != null
        || commentedHeader(above, width) != null) {
      return true;
    }
    Row below = rows.get(index + 1);
    return below.comment()
        || hasValue(below)
        || below.width() < width
        || below.cells().stream().allMatch(NumberText::isMissing);
  }

  private int modalWidth() {
    Map<Integer, Integer> counts = new HashMap<>();
    int mode = 1;
    for (Row row : rows) {
      if (isData(row)
          && counts.merge(row.width(), 1, Integer::sum) >= counts.getOrDefault(mode, 0)) {
        mode = row.width();
      }
    }
    return mode;
  }

  /** Returns the first row that is wide enough, unless it looks like a title above a later one. */
  private @Nullable Row plainHeader(List<Row> above, int width) {
    Row header = null;
    for (Row row : above) {
      if (row.comment()
          || isData(row)
          || row.width() < width
          || row.cells().stream().allMatch(NumberText::isMissing)) {
        continue;
      }
      if (header == null
          || (row.width() > header.width() && header.width() <= Math.max(1, width))
          || isTitleAbove(header, row)) {
        header = row;
      }
    }
    return header;
  }

  private boolean isTitleAbove(Row upper, Row lower) {
    boolean setApart = lower.line() > upper.line() + 1;
    boolean looksLikeTitle =
        delimiter == RowReader.BLANKS
            || (isSentence(upper) && (setApart || !isSentence(lower)))
            || (setApart && upper.text().contains(" "));
    return looksLikeTitle && rows.stream().anyMatch(LayoutFinder::isData);
  }

  private static boolean isSentence(Row row) {
    return row.cells().get(0).contains(" ") || row.text().contains(": ");
  }

  /** NumPy writes the header as a comment, with whatever separators the user typed. */
  private @Nullable Row commentedHeader(List<Row> above, int width) {
    if (above.isEmpty() || !above.get(above.size() - 1).comment()) {
      return null;
    }
    Row comment = above.get(above.size() - 1);
    String text = comment.text().strip().replace("\"", "").replaceFirst("^#+", "");
    for (char separator :
        new char[] {delimiter == RowReader.BLANKS ? ',' : delimiter, ',', RowReader.BLANKS}) {
      Row header = new Row(comment.line(), text, RowReader.split(text, separator), false);
      if (header.width() == width && !isData(header)) {
        return header;
      }
    }
    return null;
  }

  /** Returns a header that is too short, or that has numbers among its names. */
  private @Nullable Row lastResortHeader(int firstData) {
    for (int i = firstData - 1; i >= 0; i--) {
      if (rows.get(i).hasContent() && !hasValue(rows.get(i))) {
        return rows.get(i);
      }
    }
    Row first = rows.stream().filter(Row::hasContent).findFirst().orElse(null);
    return first != null && first.cells().stream().anyMatch(LayoutFinder::isName) ? first : null;
  }

  private static boolean isName(String cell) {
    return !isValue(cell) && !NumberText.isMissing(cell) && Character.isLetter(cell.charAt(0));
  }

  /** R's write.table gives each row a name, and the header no cell for it. */
  private static boolean hasImplicitRowNames(List<Row> sample, int names) {
    boolean counts = sample.size() > 1;
    boolean quoted = true;
    for (int i = 0; i < sample.size(); i++) {
      Row row = sample.get(i);
      if (row.width() != names + 1) {
        return false;
      }
      counts &=
          row.cells().get(0).equals(Integer.toString(i + 1))
              && (names > 1 || !row.text().contains(","));
      quoted &= row.text().startsWith("\"");
    }
    return !sample.isEmpty() && (counts || quoted);
  }

  private static boolean isData(Row row) {
    if (row.comment() || !hasValue(row)) {
      return false;
    }
    List<String> cells = row.cells().subList(0, row.width());
    return cells.stream().anyMatch(NumberText::isNumber)
        || Layout.firstDateColumn(cells) == cells.size();
  }

  private static boolean hasValue(Row row) {
    return row.cells().stream().anyMatch(NumberText::isNumber)
        || row.cells().stream().anyMatch(DateText::isDate);
  }

  private static boolean isValue(String cell) {
    return NumberText.isNumber(cell) || DateText.isDate(cell);
  }
}
