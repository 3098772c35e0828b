package lagwise.analysis.internal.members;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import lagwise.analysis.ParameterRows;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.text.MessageFormats;

/**
 * Finds the columns of a table which show that the nth rows of two groups are not the same case.
 *
 * <p>Twins may rightly differ, in an ID or in what a scenario changes. So a column is reported only
 * if two groups have its values in different orders, or if a row's label matches not its own twin's
 * but that of another row of the reference group.
 */
final class TwinAlignment {
  private static final int MAX_LABELS = 10_000;
  private static final int MAX_WARNINGS = 3;

  private record GroupPair(int compared, int reference) {}

  /** How one column differs between the two groups of a pair. */
  private static final class Mismatches {
    /** The difference of the two groups' sums of hashes, which does not depend on their order. */
    long hashDifference;

    long count;
    long firstRow;
    Object firstValue = "";
    Object firstTwinValue = "";
  }

  private final RowGroups groups;
  private final List<String> columns = new ArrayList<>();
  private final List<GroupPair> pairs;
  private final Mismatches[][] mismatches;

  /** By column, the labels of rows that differ from their twins, and the labels of all twins. */
  private final List<Set<String>> mismatchedLabels = new ArrayList<>();

  private final List<Set<String>> twinLabels = new ArrayList<>();

  private TwinAlignment(ParameterRows table, RowGroups groups, List<GroupPair> pairs) {
    this.groups = groups;
    this.pairs = pairs;
    columns.addAll(table.carried());
    columns.addAll(table.names());
    mismatches = new Mismatches[pairs.size()][columns.size()];
    for (Mismatches[] ofPair : mismatches) {
      Arrays.setAll(ofPair, column -> new Mismatches());
    }
    for (int column = 0; column < columns.size(); column++) {
      mismatchedLabels.add(new HashSet<>());
      twinLabels.add(new HashSet<>());
    }
  }

  /** Reads the table once more if twins come from different rows, and returns the warnings. */
  static List<Diagnostic> warnings(ParameterRows table, Grouping grouping, Pairing pairing) {
    RowGroups groups = grouping.rowGroups;
    Set<GroupPair> pairs = new LinkedHashSet<>();
    for (int[] family : pairing.families) {
      int reference = grouping.rowGroup(family[0]);
      Arrays.stream(family)
          .map(grouping::rowGroup)
          .filter(group -> group != reference && groups.rows(group) > 1)
          .forEach(group -> pairs.add(new GroupPair(group, reference)));
    }
    TwinAlignment alignment = new TwinAlignment(table, groups, List.copyOf(pairs));
    alignment.read(new RowWindow(table, groups));
    return IntStream.range(0, alignment.columns.size())
        .boxed()
        .flatMap(column -> alignment.warning(column).stream())
        .limit(MAX_WARNINGS)
        .toList();
  }

  private void read(RowWindow window) {
    List<Integer> unfinished = new ArrayList<>(IntStream.range(0, pairs.size()).boxed().toList());
    for (long n = 0; !unfinished.isEmpty(); n++) {
      for (int pair : unfinished) {
        RowWindow.Row row = window.row(pairs.get(pair).compared, n);
        RowWindow.Row twin = window.row(pairs.get(pair).reference, n);
        for (int column = 0; column < columns.size(); column++) {
          count(mismatches[pair][column], column, n, cell(row, column), cell(twin, column));
        }
      }
      long rowsRead = n + 1;
      unfinished.removeIf(pair -> groups.rows(pairs.get(pair).compared) == rowsRead);
    }
  }

  private void count(Mismatches found, int column, long n, Object value, Object twinValue) {
    Object key = key(value);
    Object twinKey = key(twinValue);
    remember(twinLabels.get(column), twinKey);
    if (!key.equals(twinKey)) {
      remember(mismatchedLabels.get(column), key);
      found.hashDifference += hash(key) - hash(twinKey);
      if (found.count++ == 0) {
        found.firstRow = n;
        found.firstValue = value;
        found.firstTwinValue = twinValue;
      }
    }
  }

  private Optional<Diagnostic> warning(int column) {
    if (groups.names.contains(columns.get(column))) {
      return Optional.empty();
    }
    boolean hasCommonLabels =
        !Collections.disjoint(mismatchedLabels.get(column), twinLabels.get(column));
    return IntStream.range(0, pairs.size())
        .filter(pair -> mismatches[pair][column].count > 0)
        .filter(pair -> hasCommonLabels || mismatches[pair][column].hashDifference == 0)
        .mapToObj(pair -> describe(pairs.get(pair), columns.get(column), mismatches[pair][column]))
        .findFirst();
  }

  private Diagnostic describe(GroupPair pair, String column, Mismatches found) {
    return Code.TWINS_DIFFER.of(
        "twins differ in '{column}': row {row} of the group {group} has {}, but row {} of the group {reference} has {};"
            + " the nth rows of two groups are compared, so list each group in the same order",
        column,
        found.firstRow + 1,
        MessageFormats.named(groups.names, groups.values(pair.compared)),
        format(found.firstValue),
        found.firstRow + 1,
        MessageFormats.named(groups.names, groups.values(pair.reference)),
        format(found.firstTwinValue));
  }

  private static Object cell(RowWindow.Row row, int column) {
    int labels = row.carried.size();
    return column < labels ? row.carried.get(column) : (Object) (row.values[column - labels] + 0.0);
  }

  private static Object key(Object cell) {
    return cell instanceof String label ? GroupRequest.normalized(label) : cell;
  }

  private static void remember(Set<String> labels, Object key) {
    if (key instanceof String label && !label.isEmpty() && labels.size() < MAX_LABELS) {
      labels.add(label);
    }
  }

  /** Scrambles the bits, so that different sets of values are unlikely to have the same sum. */
  private static long hash(Object key) {
    long bits = key instanceof Double number ? Double.doubleToLongBits(number) : key.hashCode();
    return new SplittableRandom(bits).nextLong();
  }

  private static String format(Object cell) {
    return cell instanceof Double number ? MessageFormats.number(number) : "'" + cell + "'";
  }
}
