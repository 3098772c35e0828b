package lagwise.models.internal.check;

import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import lagwise.diagnostics.Message;
import lagwise.models.InputTables;
import lagwise.models.internal.arrays.ArrayShape;
import lagwise.models.internal.arrays.ElementBinding;
import lagwise.models.internal.arrays.IndexSet;
import lagwise.models.internal.arrays.IndexVariable;
import lagwise.models.internal.arrays.MatrixValues;
import lagwise.models.internal.arrays.Overrides;
import lagwise.models.internal.arrays.Selection;
import lagwise.models.internal.check.Symbol.Kind;
import lagwise.models.internal.syntax.Limits;
import lagwise.models.internal.syntax.Node;
import lagwise.models.internal.syntax.Statement;
import lagwise.models.internal.syntax.Statement.Binding;
import lagwise.models.internal.syntax.Token;
import lagwise.solver.BadInputException;

/** Declares indices, and finds each array's shape from the statements that define it. */
record ArrayDeclarations(CheckContext context, SymbolTable names, Indexing indexing) {

  IndexSet set(Statement.Indices statement) {
    if (statement.range().isEmpty()) {
      return IndexSet.labelled(labels(statement), statement.cyclic());
    }
    Node.Range range = statement.range().get();
    double first = indexing.integer(range.from(), "the start of a range");
    double last = indexing.integer(range.until(), "the end of a range");
    context.failIf(last < first, range.token(), "this range ends before it begins");
    if (last - first >= Limits.INDEX_VALUES) {
      throw context.error(range.token(), "an index may have at most 100,000 values");
    }
    context.failIf(
        Math.max(-first, last) > 1e9, range.token(), "an index must stay between -1e9 and 1e9");
    return IndexSet.range((int) first, (int) last, statement.cyclic());
  }

  private List<String> labels(Statement.Indices statement) {
    Set<String> labels = new LinkedHashSet<>();
    for (Token token : statement.labels()) {
      String label = Indexing.labelOf(token);
      if (label.isEmpty() || label.chars().anyMatch(c -> c < ' ' || ",[]=".indexOf(c) >= 0)) {
        throw context.error(token, "a label cannot be empty, or hold a comma, a bracket or '='");
      }
      context.failIf(!labels.add(label), token, "the label {} is given twice", token);
      if (names.find(label).filter(symbol -> symbol.kind() == Kind.INDEX).isPresent()) {
        throw context.error(token, token.quoted() + " is an index, and cannot be a label too");
      }
      if (statement.labels().size() == 1 && names.declared().contains(label)) {
        throw context.error(token, "for a range, write 1.." + label);
      }
    }
    return List.copyOf(labels);
  }

  /** Makes the array that these statements define, each element exactly once. */
  ModelArray array(Kind kind, List<Binding> statements) {
    Token name = statements.get(0).name();
    List<IndexSet> sets = new ArrayList<>();
    for (int i = 0; i < statements.get(0).subscripts().size(); i++) {
      sets.add(setOfSubscript(statements, i));
    }
    ArrayShape shape = new ArrayShape(List.copyOf(sets));
    if (shape.size() > (kind == Kind.STATE ? Limits.STATES : Limits.ARRAY_ELEMENTS)) {
      String limit = kind == Kind.STATE ? "100,000 states" : "100,000,000 elements in an array";
      String size = String.format(Locale.ROOT, "%,.0f", shape.size());
      throw context.error(
          name, "{} has {} elements, but a model may have at most {}", name.quoted(), size, limit);
    }
    Overrides overrides = overrides(statements, shape, "is already defined");
    boolean isWhole =
        overrides.statements().stream().anyMatch(one -> one.selection().size() == shape.size());
    for (int position = 0; !isWhole && position < shape.size(); position++) {
      if (overrides.at(position) == null) {
        String element = shape.name(name.text(), position);
        throw context.error(
            name, "{} runs over {}, but nothing defines '{}'", name.quoted(), shape, element);
      }
    }
    return new ModelArray(kind, shape, overrides);
  }

  /** Decides which statement defines each element, or reports a conflict as {@code clash}. */
  Overrides overrides(List<Binding> statements, ArrayShape shape, String clash) {
    List<ElementBinding> instances = new ArrayList<>();
    for (Binding statement : statements) {
      Selection selection = indexing.select(statement.name(), shape, statement.subscripts());
      instances.add(new ElementBinding(statement, selection, selection.position(0)));
    }
    return new Overrides(
        instances,
        (earlier, later) -> {
          boolean inEvent = later.binding().role() == Statement.Role.ASSIGNMENT;
          String where = inEvent ? indexing.when() : " on line " + earlier.token().line();
          return context.error(later.token(), later.token().quoted() + " " + clash + where);
        });
  }

  /** Reads the matrices of a statement about an array of this shape. */
  void readMatrices(Binding statement, ArrayShape shape, InputTables files) {
    for (Token file : statement.value().tokens(Node.Matrix.class::isInstance)) {
      List<IndexVariable> indices =
          indexing.select(statement.name(), shape, statement.subscripts()).indices();
      if (indices.size() == 1 || indices.size() == 2) {
        try {
          context.putMatrix(file, new MatrixValues(file.text(), indices, files));
        } catch (BadInputException e) {
          throw context.error(file, "{}", Message.from(e));
        }
      }
    }
  }

  /**
   * Returns the set of the widest index at one subscript or, if the statements go beyond that, the
   * smallest declared set that holds them all.
   */
  private IndexSet setOfSubscript(List<Binding> statements, int subscript) {
    List<IndexSet> used = new ArrayList<>();
    IndexSet widest = null;
    for (Binding statement : statements) {
      if (subscript < statement.subscripts().size()) {
        Node node = statement.subscripts().get(subscript);
        IndexVariable index = indexing.index(node);
        used.add(index == null ? oneValue(node) : index.set());
        if (index != null && (widest == null || index.set().size() > widest.size())) {
          widest = index.set();
        }
      }
    }
    if (widest != null && holdsAll(widest, used)) {
      return widest;
    }
    IndexSet smallest = null;
    for (IndexVariable index : names.indices()) {
      if ((smallest == null || index.set().size() < smallest.size())
          && holdsAll(index.set(), used)) {
        smallest = index.set();
      }
    }
    // If no set holds them all, selecting the elements will report the statement at fault.
    if (smallest != null
        && (widest != null || smallest.hasLabels() || smallest.size() <= used.size())) {
      return smallest;
    }
    return widest != null ? widest : spanOf(used);
  }

  private static boolean holdsAll(IndexSet set, List<IndexSet> used) {
    return used.stream().allMatch(part -> set.firstLacking(part) < 0);
  }

  private IndexSet oneValue(Node node) {
    String word = Indexing.labelOf(node.token());
    if (node instanceof Node.Label || node instanceof Node.Name) {
      for (IndexVariable index : names.indices()) {
        if (index.set().hasLabels() && index.set().ordinalOf(word) >= 0) {
          return IndexSet.labelled(List.of(word), false);
        }
      }
      String template = "there is no index or label {}; declare one, as in: index i = 1..10";
      context.failIf(!names.declared().contains(word), node.token(), template, node.token());
    }
    indexing.refuseUnboundIndex(node);
    int number = (int) Math.max(-1e9, Math.min(1e9, indexing.integer(node, "a subscript")));
    return IndexSet.range(number, number, false);
  }

  /** Returns the set that literal subscripts span, for when no declared index fits them. */
  private static IndexSet spanOf(List<IndexSet> values) {
    if (values.get(0).hasLabels()) {
      return IndexSet.labelled(values.stream().map(one -> one.label(0)).distinct().toList(), false);
    }
    IntSummaryStatistics numbers =
        values.stream().mapToInt(one -> one.number(0)).summaryStatistics();
    return IndexSet.range(numbers.getMin(), numbers.getMax(), false);
  }
}
