package lagwise.models.internal.arrays;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The values of an index: a range of whole numbers, or labels, which count as 1, 2, ... in
 * arithmetic. A value's <em>place</em> among them counts from 0. Immutable.
 */
public final class IndexSet {
  private static final int MAX_SHOWN = 8;

  private final int first;
  private final int size;
  private final List<String> labels;
  private final Map<String, Integer> places = new HashMap<>();
  private final boolean cyclic;

  private IndexSet(int first, int size, List<String> labels, boolean cyclic) {
    this.first = first;
    this.size = size;
    this.labels = labels;
    this.cyclic = cyclic;
    for (String label : labels) {
      places.put(label, places.size());
    }
  }

  public static IndexSet range(int first, int last, boolean cyclic) {
    return new IndexSet(first, last - first + 1, List.of(), cyclic);
  }

  public static IndexSet labelled(List<String> labels, boolean cyclic) {
    return new IndexSet(1, labels.size(), List.copyOf(labels), cyclic);
  }

  public int size() {
    return size;
  }

  public boolean hasLabels() {
    return !labels.isEmpty();
  }

  public boolean hasSameLabels(IndexSet other) {
    return labels.equals(other.labels);
  }

  public int number(int place) {
    return first + place;
  }

  /** Returns a value as the names of elements spell it. */
  public String label(int place) {
    return hasLabels() ? labels.get(place) : Integer.toString(number(place));
  }

  public List<String> allLabels() {
    return IntStream.range(0, size).mapToObj(this::label).toList();
  }

  /** Returns the place of a whole number, which wraps round if the set is cyclic, or else -1. */
  public int placeOf(double number) {
    long place = (long) number - first;
    return cyclic ? Math.floorMod(place, size) : place >= 0 && place < size ? (int) place : -1;
  }

  /** Returns the place of the value that is spelled so, or -1. */
  public int placeOf(String label) {
    if (hasLabels()) {
      return places.getOrDefault(label, -1);
    }
    try {
      long place = (long) Integer.parseInt(label) - first;
      return place >= 0 && place < size ? (int) place : -1;
    } catch (NumberFormatException notANumber) {
      return -1;
    }
  }

  /** Returns the place here of another set's value, or -1. Labels are matched by name. */
  public int placeOf(IndexSet other, int place) {
    if (this == other) {
      return place;
    }
    if (hasLabels() != other.hasLabels()) {
      return -1;
    }
    long shifted = (long) other.number(place) - first;
    return hasLabels()
        ? placeOf(other.label(place))
        : shifted >= 0 && shifted < size ? (int) shifted : -1;
  }

  /** Returns the place in another set of the first value that this one lacks, or -1. */
  public int firstLacking(IndexSet other) {
    for (int place = 0; this != other && place < other.size; place++) {
      if (placeOf(other, place) < 0) {
        return place;
      }
    }
    return -1;
  }

  @Override
  public String toString() {
    if (!hasLabels()) {
      return first + ".." + number(size - 1);
    }
    String shown = String.join(", ", labels.subList(0, Math.min(size, MAX_SHOWN)));
    return size > MAX_SHOWN ? shown + ", ..." : shown;
  }
}
