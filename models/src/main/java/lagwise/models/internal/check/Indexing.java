package lagwise.models.internal.check;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import lagwise.diagnostics.text.Suggestions;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Expr;
import lagwise.models.internal.arrays.ArrayShape;
import lagwise.models.internal.arrays.IndexSet;
import lagwise.models.internal.arrays.IndexValues;
import lagwise.models.internal.arrays.IndexVariable;
import lagwise.models.internal.arrays.Selection;
import lagwise.models.internal.check.Symbol.Kind;
import lagwise.models.internal.syntax.Characters;
import lagwise.models.internal.syntax.Node;
import lagwise.models.internal.syntax.Token;
import lagwise.solver.BadInputException;
import org.jspecify.annotations.Nullable;

/** Evaluates subscripts and unrolls sums, at the current values of the indices. */
final class Indexing {
  private final CheckContext context;
  private final SymbolTable names;
  private final Resolver resolver;
  private final IndexValues values;
  final Sparsity sparsity;

  Indexing(CheckContext context, SymbolTable names, Resolver resolver) {
    this.context = context;
    this.names = names;
    this.resolver = resolver;
    this.values = context.indexValues;
    this.sparsity = new Sparsity(context, names, this);
  }

  /** Returns the index that a node is, if it is one. */
  @Nullable IndexVariable index(Node node) {
    return node instanceof Node.Name ? index(node.token()) : null;
  }

  private @Nullable IndexVariable index(Token name) {
    return resolver.isLocal(name) ? null : names.index(name.text());
  }

  /** Returns the current ordinal of an index, or fails if it is unbound. */
  int ordinal(Token name, IndexVariable index) {
    int ordinal = values.ordinal(index);
    String template =
        "the index {} has no value here; use it on the left too, or write sum({}, ...)";
    context.failIf(ordinal == IndexValues.UNBOUND, name, template, name, name.text());
    return ordinal;
  }

  /** Returns {@code " when i = 3"} for a message, or nothing if no index is bound. */
  String when() {
    return values.when(names.indices());
  }

  /** Returns the position of the element that these subscripts name. */
  int position(Token array, ArrayShape shape, List<Node> subscripts) {
    checkRank(array, shape, subscripts);
    int position = 0;
    for (int i = 0; i < subscripts.size(); i++) {
      IndexSet set = shape.sets().get(i);
      position = position * set.size() + ordinal(array, set, subscripts.get(i));
    }
    return position;
  }

  /** Returns the elements that a left-hand side names. A bare name stands for all. */
  Selection select(Token array, ArrayShape shape, List<Node> subscripts) {
    if (subscripts.isEmpty()) {
      return shape.rank() == 0 ? Selection.SCALAR : Selection.all(shape);
    }
    checkRank(array, shape, subscripts);
    int[] ordinals = new int[shape.rank()];
    @Nullable IndexVariable[] running = new IndexVariable[shape.rank()];
    for (int i = 0; i < ordinals.length; i++) {
      IndexSet set = shape.sets().get(i);
      Node subscript = subscripts.get(i);
      IndexVariable index = index(subscript);
      if (index == null || values.ordinal(index) != IndexValues.UNBOUND) {
        refuseUnboundIndex(subscript);
        ordinals[i] = ordinal(array, set, subscript);
        continue;
      }
      int lacking = set.firstLacking(index.set());
      if (lacking >= 0) {
        values.set(index, lacking);
        throw outOfRange(array, set, subscript, index.set().label(lacking));
      }
      ordinals[i] = Selection.ANY;
      running[i] = index;
    }
    return new Selection(shape, ordinals, running);
  }

  /** Refuses a subscript on a left-hand side that computes with an unbound index. */
  void refuseUnboundIndex(Node subscript) {
    context.failIf(
        !freeIndices(List.of(subscript)).isEmpty(),
        subscript.token(),
        "on the left, a subscript is an index by itself or one value; for x[i + 1] = x[i], write x[i] = x[i - 1]");
  }

  private void checkRank(Token array, ArrayShape shape, List<Node> subscripts) {
    context.failIf(shape.rank() == 0, array, "{} is not an array, and takes no subscript", array);
    if (subscripts.size() != shape.rank()) {
      String wanted = shape.rank() + (shape.rank() == 1 ? " subscript" : " subscripts");
      throw context.error(array, "{} takes {}, but is given {}", array, wanted, subscripts.size());
    }
  }

  private int ordinal(Token array, IndexSet set, Node subscript) {
    IndexVariable index = index(subscript);
    if (index != null) {
      int own = ordinal(subscript.token(), index);
      int ordinal = set.ordinalOf(index.set(), own);
      if (ordinal >= 0) {
        return ordinal;
      }
      if (set.hasLabels() || index.set().hasLabels()) {
        throw outOfRange(array, set, subscript, index.set().label(own));
      }
    } else if (subscript instanceof Node.Label
        || (set.hasLabels() && subscript instanceof Node.Name)) {
      int ordinal = set.ordinalOf(labelOf(subscript.token()));
      if (ordinal < 0) {
        throw outOfRange(array, set, subscript, subscript.token().text());
      }
      return ordinal;
    }
    double number = integer(subscript, "a subscript");
    int ordinal = names.hasLabels() && !isCompatible(set, subscript) ? -1 : set.ordinalOf(number);
    if (ordinal < 0) {
      throw outOfRange(array, set, subscript, Long.toString((long) number));
    }
    return ordinal;
  }

  static String labelOf(Token label) {
    return Characters.canonicalName(label.text().strip());
  }

  /**
   * Returns whether a computed subscript, such as {@code a - 1}, may select from a set. If the set
   * has labels, the subscript must use an index over the same labels, and none over others.
   */
  private boolean isCompatible(IndexSet set, Node subscript) {
    boolean anchored = !set.hasLabels();
    for (Token name : subscript.names()) {
      IndexVariable index = index(name);
      if (index != null && index.set().hasLabels()) {
        if (index.set() != set && !index.set().hasSameLabels(set)) {
          return false;
        }
        anchored = true;
      }
    }
    return anchored;
  }

  /** Evaluates an expression that must be an integer constant. */
  double integer(Node node, String what) {
    if (!(resolver.resolve(node) instanceof Constant constant)) {
      Token culprit =
          node.names().stream()
              .filter(name -> resolver.find(name).filter(Symbol::isVariable).isPresent())
              .findFirst()
              .orElse(node.token());
      throw notConstant(context, culprit);
    }
    if (constant.value() != Math.rint(constant.value()) || Double.isInfinite(constant.value())) {
      throw context.error(
          node.token(), what + " must be a whole number, but is " + constant.value() + when());
    }
    return constant.value();
  }

  static BadInputException notConstant(CheckContext context, Token name) {
    return context.error(
        name,
        "ranges and subscripts are fixed when the model is read, so they cannot use {}; name a size without 'param', as in n = 16",
        name);
  }

  private BadInputException outOfRange(Token array, IndexSet set, Node subscript, String value) {
    String hint = "";
    if (set.hasLabels() && (subscript instanceof Node.Name || subscript instanceof Node.Label)) {
      hint = Suggestions.hint(value, set.allLabels());
    } else if (subscript instanceof Node.Infix && !when().isEmpty()) {
      hint = "; give that element a statement of its own, or declare the index 'cyclic'";
    }
    String problem =
        "this subscript is %s%s, but %s runs over %s".formatted(value, when(), array.quoted(), set);
    return context.error(subscript.token(), problem + hint);
  }

  /** Returns the indices of a call that is a sum, or none for any other. */
  List<IndexVariable> summed(Node.Call call) {
    if (!call.token().is("sum")
        || !call.subscripts().isEmpty()
        || names.find("sum").filter(own -> own.kind() == Kind.FUNCTION).isPresent()) {
      return List.of();
    }
    List<IndexVariable> indices = new ArrayList<>();
    for (int i = 0; i < call.arguments().size() - 1; i++) {
      IndexVariable index = index(call.arguments().get(i));
      if (index == null || indices.stream().anyMatch(other -> other.slot() == index.slot())) {
        return List.of();
      }
      indices.add(index);
    }
    return indices;
  }

  /** Adds a sum's terms from left to right, with its last index moving fastest. */
  Expr sum(Node.Call call, List<IndexVariable> indices) {
    context.checkOperations(call.token(), sparsity.cost(call));
    Node term = call.arguments().get(indices.size());
    boolean hasZeros = sparsity.density(term) < 1;
    int[] outer = new int[indices.size()];
    Arrays.setAll(outer, i -> values.set(indices.get(i), 0));
    Expr total = null;
    do {
      if (!(hasZeros && sparsity.isStructuralZero(term))) {
        context.countTerm();
        total = total == null ? resolver.resolve(term) : total.plus(resolver.resolve(term));
      }
    } while (advance(indices));
    for (int i = 0; i < outer.length; i++) {
      values.set(indices.get(i), outer[i]);
    }
    return total == null ? Constant.ZERO : total;
  }

  /** Steps to the next combination of values, last index fastest; returns false after the last. */
  boolean advance(List<IndexVariable> indices) {
    for (int i = indices.size() - 1; i >= 0; i--) {
      IndexVariable index = indices.get(i);
      int next = (values.ordinal(index) + 1) % index.set().size();
      values.set(index, next);
      if (next > 0) {
        return true;
      }
    }
    return false;
  }

  /** Returns the indices in these nodes that have no value and that no sum runs over. */
  List<IndexVariable> freeIndices(List<Node> nodes) {
    Map<String, IndexVariable> free = new LinkedHashMap<>();
    for (Node node : nodes) {
      IndexVariable index = index(node);
      if (index != null && values.ordinal(index) == IndexValues.UNBOUND) {
        free.put(index.name(), index);
      }
      List<IndexVariable> inner = new ArrayList<>(freeIndices(node.children()));
      if (node instanceof Node.Call call) {
        inner.removeAll(summed(call));
      }
      inner.forEach(found -> free.put(found.name(), found));
    }
    return List.copyOf(free.values());
  }

  /** Resolves a comparison's operands. If one is an index with labels, labels compare by name. */
  List<Expr> compared(List<Node> operands) {
    IndexSet set = null;
    for (Node operand : operands) {
      IndexVariable index = index(operand);
      set = set == null && index != null && index.set().hasLabels() ? index.set() : set;
    }
    List<Expr> resolved = new ArrayList<>();
    for (Node operand : operands) {
      IndexVariable index = index(operand);
      boolean isWord = operand instanceof Node.Name || operand instanceof Node.Label;
      if (set != null && index != null && index.set().hasLabels()) {
        int ordinal = set.ordinalOf(index.set(), ordinal(operand.token(), index));
        resolved.add(Expr.number(ordinal < 0 ? Double.NaN : set.number(ordinal)));
      } else if (set != null && isWord && set.ordinalOf(labelOf(operand.token())) >= 0) {
        resolved.add(Expr.number(set.number(set.ordinalOf(labelOf(operand.token())))));
      } else {
        resolved.add(resolver.resolve(operand));
      }
    }
    return resolved;
  }
}
