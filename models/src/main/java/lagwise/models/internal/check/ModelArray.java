package lagwise.models.internal.check;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import lagwise.kernel.spi.expr.Constant;
import lagwise.models.internal.arrays.ArrayShape;
import lagwise.models.internal.arrays.ElementBinding;
import lagwise.models.internal.arrays.Overrides;
import lagwise.models.internal.check.Symbol.Kind;
import org.jspecify.annotations.Nullable;

/** An array of parameters, states, noises or named expressions. It is fixed once it is read. */
final class ModelArray {
  final Kind kind;
  final ArrayShape shape;
  final Overrides overrides;
  private final Map<Integer, Symbol> symbols = new HashMap<>();

  /** The positions of the elements that are not structural zeros, or null for all. */
  private int @Nullable [] kept;

  int firstVariable;

  ModelArray(Kind kind, ArrayShape shape, Overrides overrides) {
    this.kind = kind;
    this.shape = shape;
    this.overrides = overrides;
  }

  ElementBinding at(int position) {
    return Objects.requireNonNull(overrides.at(position));
  }

  /** Leaves out the structural zeros, which then get no variable. */
  void leaveOut(IntPredicate isZero) {
    kept = IntStream.range(0, (int) shape.size()).filter(isZero.negate()).toArray();
  }

  boolean isLeftOut(int position) {
    return slot(position) < 0;
  }

  /** Returns how many elements are not left out. */
  int count() {
    return kept == null ? (int) shape.size() : kept.length;
  }

  /** Returns the position of the nth element that is not left out. */
  int position(int nth) {
    return kept == null ? nth : kept[nth];
  }

  void define(int position, Symbol symbol) {
    symbols.put(position, symbol);
  }

  /** Returns an element's symbol, or null for a named expression that is not yet resolved. */
  @Nullable Symbol symbol(int position) {
    if (kind == Kind.DELAY) {
      return Symbol.DELAY;
    }
    int slot = slot(position);
    if (slot < 0) {
      return new Symbol(kind == Kind.PARAMETER ? Kind.STRUCTURAL_ZERO : kind, Constant.ZERO);
    }
    return kind == Kind.NAMED ? symbols.get(position) : Symbol.variable(kind, firstVariable + slot);
  }

  /** Returns the array of these states' initial values. */
  ModelArray initialValues() {
    ModelArray initial = new ModelArray(Kind.INITIAL, shape, overrides);
    initial.firstVariable = firstVariable;
    return initial;
  }

  private int slot(int position) {
    return kept == null ? position : Arrays.binarySearch(kept, position);
  }
}
