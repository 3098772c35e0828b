package lagwise.models.internal.arrays;

import java.util.List;
import java.util.stream.Collectors;

/**
 * The index set of each of an array's subscripts. An element's <em>position</em> is its offset in
 * row-major order. A scalar has no subscripts, and one element.
 */
public record ArrayShape(List<IndexSet> sets) {
  public static final ArrayShape SCALAR = new ArrayShape(List.of());

  public int rank() {
    return sets.size();
  }

  /** Returns the number of elements, which an int may not hold until the limit has been checked. */
  public double size() {
    double size = 1;
    for (IndexSet set : sets) {
      size *= set.size();
    }
    return size;
  }

  /** Returns an element's ordinal in the set of one subscript. */
  public int ordinal(int position, int subscript) {
    int rest = position;
    for (int later = sets.size() - 1; later > subscript; later--) {
      rest /= sets.get(later).size();
    }
    return rest % sets.get(subscript).size();
  }

  /** Returns an element's name, such as {@code C[1,2]}. */
  public String name(String array, int position) {
    StringBuilder name = new StringBuilder(array);
    for (int i = 0; i < rank(); i++) {
      name.append(i == 0 ? '[' : ',').append(sets.get(i).label(ordinal(position, i)));
    }
    return rank() == 0 ? array : name.append(']').toString();
  }

  /** Returns the position of the element whose subscripts are spelled {@code 1,2}, or -1. */
  public int position(String subscripts) {
    String[] labels = subscripts.split(",", -1);
    int position = labels.length == rank() ? 0 : -1;
    for (int i = 0; i < rank() && position >= 0; i++) {
      int ordinal = sets.get(i).ordinalOf(labels[i]);
      position = ordinal < 0 ? -1 : position * sets.get(i).size() + ordinal;
    }
    return position;
  }

  @Override
  public String toString() {
    return sets.stream().map(IndexSet::toString).collect(Collectors.joining(" by "));
  }
}
