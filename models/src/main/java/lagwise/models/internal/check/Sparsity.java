package lagwise.models.internal.check;

import java.util.List;
import lagwise.models.internal.arrays.IndexVariable;
import lagwise.models.internal.arrays.Selection;
import lagwise.models.internal.syntax.Node;
import lagwise.models.internal.syntax.Token;

/** Propagates the structural zeros of sparse matrices, and estimates the cost of unrolling. */
record Sparsity(CheckContext context, SymbolTable names, Indexing indexing) {
  /** The cost of testing whether a term is zero, in operations. */
  private static final double ZERO_TEST_COST = 0.1;

  /** The overhead of an array element, in operations. */
  private static final double ELEMENT_COST = 10;

  /** Returns whether a node is structurally zero: one of its factors is, or all of its terms. */
  boolean isStructuralZero(Node node) {
    if (node instanceof Node.Element element) {
      ModelArray array = names.array(element.token().text());
      return array != null
          && array.count() < array.shape.size()
          && array.isLeftOut(indexing.position(node.token(), array.shape, node.children()));
    }
    if (node instanceof Node.Matrix) {
      return density(node) < 1 && context.matrix(node).at(context.indexValues) == 0;
    }
    boolean isSum = isSum(node);
    List<Node> parts = node.children();
    for (int i = 0; i < parts.size(); i++) {
      if (isSum
          ? !isStructuralZero(parts.get(i))
          : isFactor(node, i) && isStructuralZero(parts.get(i))) {
        return !isSum;
      }
    }
    return isSum;
  }

  /** Estimates the fraction of index values at which a node is not structurally zero. */
  double density(Node node) {
    if (node instanceof Node.Element) {
      ModelArray array = names.array(node.token().text());
      return array == null ? 1 : array.count() / array.shape.size();
    }
    if (node instanceof Node.Matrix) {
      return context.matrix(node).density();
    }
    boolean isSum = isSum(node);
    double density = isSum ? 0 : 1;
    List<Node> parts = node.children();
    for (int i = 0; i < parts.size(); i++) {
      if (isSum) {
        density = Math.min(1, density + density(parts.get(i)));
      } else if (isFactor(node, i)) {
        density = Math.min(density, density(parts.get(i)));
      }
    }
    return density;
  }

  /** Estimates a node's operations, with its sums unrolled. */
  double cost(Node node) {
    List<IndexVariable> summed = node instanceof Node.Call call ? indexing.summed(call) : List.of();
    if (!summed.isEmpty()) {
      Node term = node.children().get(summed.size());
      return count(summed) * (ZERO_TEST_COST + density(term) * (1 + cost(term)));
    }
    double cost = node instanceof Node.Infix infix ? infix.operators().size() : 1;
    for (Node child : node.children()) {
      cost += child instanceof Node.Name && node instanceof Node.Element ? 0 : cost(child);
    }
    return cost;
  }

  /** Counts the operations of a statement, of whose elements a fraction is kept. */
  void countOperations(Token at, Node value, Selection elements, double density) {
    double each = ZERO_TEST_COST + density * (ELEMENT_COST + cost(value));
    context.countOperations(at, elements.size() * each);
  }

  /** Returns the number of combinations of these indices' values. */
  static double count(List<IndexVariable> indices) {
    return indices.stream().mapToDouble(index -> index.set().size()).reduce(1, (a, b) -> a * b);
  }

  private static boolean isSum(Node node) {
    return node instanceof Node.Infix infix
        && (infix.operators().get(0).is("+") || infix.operators().get(0).is("-"));
  }

  private static boolean isFactor(Node node, int child) {
    if (node instanceof Node.Infix infix) {
      Token operator = infix.operators().get(Math.max(0, child - 1));
      return operator.is("*") || (child == 0 && operator.is("/"));
    }
    return node instanceof Node.Prefix && node.token().is("-");
  }
}
