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
import java.util.stream.Stream;
import lagwise.analysis.ParameterRows;
import lagwise.diagnostics.Code;
import lagwise.diagnostics.Diagnostic;
import lagwise.diagnostics.text.MessageFormats;

/**
 * Tests whether a column of a table shows that the nth rows of two groups are not the same case.
 *
 * <p>Twins may rightly differ, in an ID or in what a scenario changes. So a column is reported only
 * if two groups have its values in different orders, or if a row's label matches not its own twin's
 * but that of another row of the reference group.
 */
final class TwinAlignment {
  private static final int MAX_LABELS = 10_000;
  private static final int MAX_WARNINGS = 3;

  private record GroupPair(int compared, int reference) {}

  /** How the column differs between the two groups of a pair. */
  private static final class Mismatches {
    /** The difference of the two groups' sums of hashes, which does not depend on their order. */
    long hashDifference;

    long count;
    long firstRow;
    Object firstValue = "";
    Object firstTwinValue = "";
  }

  private final RowGroups groups;

  private final List<GroupPair> pairs;
  private final String column;
  private final Mismatches[] mismatches;

  /** The labels of rows that differ from their twins, and the labels of all twins. */
  private final Set<String> mismatchedLabels = new HashSet<>();

  private final Set<String> twinLabels = new HashSet<>();

  private TwinAlignment(String column, RowGroups groups, List<GroupPair> pairs) {
    this.column = column;
    this.groups = groups;
    this.pairs = pairs;
    mismatches = Stream.generate(Mismatches::new).limit(pairs.size()).toArray(Mismatches[]::new);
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
    List<GroupPair> distinct = List.copyOf(pairs);
    List<TwinAlignment> columns =
        Stream.concat(table.carried().stream(), table.names().stream())
            .map(name -> new TwinAlignment(name, groups, distinct))
            .toList();
    RowWindow window = new RowWindow(table, groups);
    List<Integer> unfinished = new ArrayList<>(IntStream.range(0, pairs.size()).boxed().toList());
    for (long n = 0; !unfinished.isEmpty(); n++) {
      for (int pair : unfinished) {
        RowWindow.Row row = window.row(distinct.get(pair).compared, n);
        RowWindow.Row twin = window.row(distinct.get(pair).reference, n);
        for (int column = 0; column < columns.size(); column++) {
          columns.get(column).count(pair, n, cell(row, column), cell(twin, column));
        }
      }
      long rowsRead = n + 1;
      unfinished.removeIf(pair -> groups.rows(distinct.get(pair).compared) == rowsRead);
    }
    return columns.stream().flatMap(one -> one.warning().stream()).limit(MAX_WARNINGS).toList();
  }

  private void count(int pair, long n, Object value, Object twinValue) {
    Mismatches found = mismatches[pair];
    Object key = key(value);
    Object twinKey = key(twinValue);
    remember(twinLabels, twinKey);
    if (!key.equals(twinKey)) {
      remember(mismatchedLabels, key);
      found.hashDifference += hash(key) - hash(twinKey);
      if (found.count++ == 0) {
        found.firstRow = n;
        found.firstValue = value;
        found.firstTwinValue = twinValue;
      }
    }
  }

  private Optional<Diagnostic> warning() {
    boolean hasCommonLabels = !Collections.disjoint(mismatchedLabels, twinLabels);
    for (int pair = 0; pair < pairs.size() && !groups.names.contains(column); pair++) {
      Mismatches found = mismatches[pair];
      if (found.count > 0 && (hasCommonLabels || found.hashDifference == 0)) {
        return Optional.of(describe(pairs.get(pair), found));
      }
    }
    return Optional.empty();
  }

  private Diagnostic describe(GroupPair pair, Mismatches found) {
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
