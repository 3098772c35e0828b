package lagwise.analysis.internal.members;

import static lagwise.solver.BadInputException.require;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import lagwise.analysis.Levels;
import lagwise.analysis.Variation;
import lagwise.diagnostics.text.MessageFormats;

/**
 * Numbers an ensemble's groups, which are all combinations of a group of the table's rows with a
 * value of each grouped list or grid. An ensemble that is not grouped is one group.
 *
 * <p>A <em>point</em> is the mixed-radix index of a combination of all lists and grids. Its digits
 * split into two such indices: one over the grouped factors, and one over the ungrouped.
 */
public final class Grouping {
  private static final int MAX_GROUPS = 100_000;

  private record Factor(String name, Levels levels, boolean isGrouped) {}

  public final List<String> names;
  final RowGroups rowGroups;

  /** The lists and grids, starting with the least significant digit. */
  private final Factor[] factors;

  private final int groupedPoints;

  /** How many of a row's points are in one group. */
  final long ungroupedPoints;

  final long draws;
  public final int count;

  public Grouping(
      List<String> names, RowGroups rowGroups, Map<String, Variation> variations, long draws) {
    this.names = names;
    this.rowGroups = rowGroups;
    this.draws = draws;
    List<Factor> all = new ArrayList<>();
    variations.forEach(
        (name, variation) -> {
          if (variation instanceof Levels levels) {
            all.add(0, new Factor(name, levels, names.contains(name)));
          }
        });
    factors = all.toArray(Factor[]::new);
    count = checkedCount(points(true) * rowGroups.groups());
    groupedPoints = (int) points(true);
    ungroupedPoints = points(false);
    all.stream().filter(Factor::isGrouped).forEach(Grouping::requireDistinct);
  }

  /** Creates the same groups with another number of draws. */
  Grouping(Grouping other, long draws) {
    names = other.names;
    rowGroups = other.rowGroups;
    factors = other.factors;
    groupedPoints = other.groupedPoints;
    ungroupedPoints = other.ungroupedPoints;
    count = other.count;
    this.draws = draws;
  }

  static int checkedCount(long groups) {
    require(
        groups <= MAX_GROUPS, "the limit is 100,000 groups; group by something with fewer values");
    return (int) groups;
  }

  /** Returns how many members a group has. */
  public long size(int group) {
    return rowGroups.rows(rowGroup(group)) * ungroupedPoints * draws;
  }

  /** Returns a group's value of each name: a Double, or the String of a carried column. */
  public List<Object> values(int group) {
    Object[] values = new Object[names.size()];
    List<Object> ofRows = rowGroups.values(rowGroup(group));
    for (int i = 0; i < ofRows.size(); i++) {
      values[names.indexOf(rowGroups.names.get(i))] = ofRows.get(i);
    }
    long rest = group % groupedPoints;
    for (Factor factor : factors) {
      if (factor.isGrouped) {
        values[names.indexOf(factor.name)] = factor.levels.get(rest % factor.levels.count()) + 0.0;
        rest /= factor.levels.count();
      }
    }
    return List.of(values);
  }

  /** Returns a text such as {@code region = north, p = 0.2}. */
  public String label(List<Object> values) {
    return MessageFormats.named(names, values);
  }

  /** Returns the most groups that can be partly solved at once, with members in numerical order. */
  int maxUnfinished() {
    if (rowGroups.rows() > rowGroups.groups()) {
      return rowGroups.areInterleaved() ? count : groupedPoints;
    }
    long faster = 1;
    long max = 1;
    for (Factor factor : factors) {
      faster *= factor.isGrouped ? factor.levels.count() : 1;
      max = !factor.isGrouped && factor.levels.count() > 1 ? faster : max;
    }
    return (int) max;
  }

  /** Returns how many points each row has. */
  long points() {
    return groupedPoints * ungroupedPoints;
  }

  int rowGroup(int group) {
    return group / groupedPoints;
  }

  int group(int rowGroup, long point) {
    return rowGroup * groupedPoints + (int) subIndex(point, true);
  }

  /** Returns a point's index over the ungrouped factors. */
  long ungroupedIndex(long point) {
    return subIndex(point, false);
  }

  /** Returns the point that {@link #group} and {@link #ungroupedIndex} would split into these. */
  long point(int group, long ungroupedIndex) {
    long grouped = group % groupedPoints;
    long other = ungroupedIndex;
    long point = 0;
    long stride = 1;
    for (Factor factor : factors) {
      long levels = factor.levels.count();
      point += stride * ((factor.isGrouped ? grouped : other) % levels);
      grouped /= factor.isGrouped ? levels : 1;
      other /= factor.isGrouped ? 1 : levels;
      stride *= levels;
    }
    return point;
  }

  private long subIndex(long point, boolean amongGrouped) {
    if (groupedPoints == 1) {
      return amongGrouped ? 0 : point;
    }
    long rest = point;
    long index = 0;
    long stride = 1;
    for (Factor factor : factors) {
      long levels = factor.levels.count();
      if (factor.isGrouped == amongGrouped) {
        index += stride * (rest % levels);
        stride *= levels;
      }
      rest /= levels;
    }
    return index;
  }

  private long points(boolean grouped) {
    return Arrays.stream(factors)
        .filter(factor -> factor.isGrouped == grouped)
        .mapToLong(factor -> factor.levels.count())
        .reduce(1, Math::multiplyExact);
  }

  private static void requireDistinct(Factor factor) {
    Set<Double> seen = new HashSet<>();
    for (long i = 0; i < factor.levels.count(); i++) {
      double value = factor.levels.get(i) + 0.0;
      require(seen.add(value), "'{}' makes groups, but has the value {} twice", factor.name, value);
    }
  }
}
