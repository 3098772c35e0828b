package lagwise.models.internal.check;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import lagwise.diagnostics.text.Suggestions;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.InputTables;
import lagwise.models.internal.arrays.ArrayShape;
import lagwise.models.internal.arrays.ElementBinding;
import lagwise.models.internal.arrays.IndexSet;
import lagwise.models.internal.arrays.Selection;
import lagwise.models.internal.check.Symbol.Kind;
import lagwise.models.internal.syntax.Limits;
import lagwise.models.internal.syntax.Script;
import lagwise.models.internal.syntax.Statement;
import lagwise.models.internal.syntax.Statement.Binding;
import lagwise.models.internal.syntax.Statement.Role;
import lagwise.models.internal.syntax.Token;

/** Fills the symbol table from a script's declarations, which may come in any order. */
final class Declarations {
  private final CheckContext context;
  private final InputTables files;
  private final SymbolTable names;
  private final Script script;
  private final Map<String, Token> declarationSites = new HashMap<>();
  private final Map<String, String> descriptions = new HashMap<>();
  private final Map<String, List<Binding>> parameters = new LinkedHashMap<>();
  private final Map<String, List<Binding>> equations = new LinkedHashMap<>();
  private final Map<String, List<Binding>> noises = new LinkedHashMap<>();
  private final Map<String, List<Binding>> named = new LinkedHashMap<>();
  private final Map<String, List<Binding>> delays = new LinkedHashMap<>();
  private final List<InputTable> tables = new ArrayList<>();
  private final DefinitionResolver definitions;
  private final ArrayDeclarations arrays;
  private final Indexing indexing;

  Declarations(CheckContext context, SymbolTable names, Script script, InputTables files) {
    this.context = context;
    this.names = names;
    this.script = script;
    this.files = files;
    definitions = new DefinitionResolver(context, names, named);
    indexing = new Resolver(context, names).indexing;
    arrays = new ArrayDeclarations(context, names, indexing);
    script.statements().forEach(this::declare);
    for (Statement.Indices statement : script.all(Statement.Indices.class)) {
      IndexSet set = definitions.withDependencies(() -> arrays.set(statement));
      statement.names().forEach(name -> names.defineIndex(name.text(), set));
    }
    assignVariables(Kind.PARAMETER, parameters);
    assignVariables(Kind.STATE, equations);
    assignVariables(Kind.NOISE, noises);
    arraysOf(Kind.DELAY, delays).forEach(names::defineArray);
    arraysOf(Kind.NAMED, named).forEach(names::defineArray);
    Set<String> order = definitions.order();
    if (!names.indices().isEmpty()) {
      countOperations(order);
    }
    order.forEach(definitions::define);
  }

  /** Returns the parameters, in the order of their indices. */
  List<ElementBinding> parameters() {
    return instances(parameters);
  }

  /** Returns the equations, in the order of their states. */
  List<ElementBinding> equations() {
    return instances(equations);
  }

  List<InputTable> tables() {
    return List.copyOf(tables);
  }

  Map<String, String> descriptions() {
    return Map.copyOf(descriptions);
  }

  /** Returns the index of a name that has to be a state, or of its first element. */
  int stateIndex(Token name) {
    Kind kind = names.kind(name.text());
    if (kind == null) {
      String hint = Suggestions.hint(name.text(), equations.keySet());
      throw context.error(name, "there is no equation for {}{}", name, hint);
    }
    context.failIf(kind != Kind.STATE, name, "{} is {}, not a state", name, kind.phrase());
    return ((Variable) names.element(name.text(), 0).orElseThrow().value()).index();
  }

  private void declare(Statement statement) {
    if (statement instanceof Binding binding) {
      switch (binding.role()) {
        case PARAMETER -> declare(binding, parameters);
        case EQUATION -> declare(binding, equations);
        case NOISE -> declare(binding, noises);
        case NAMED, FUNCTION, OUTPUT -> declare(binding, named);
        default -> {}
      }
      if (equations.size() > Limits.EQUATIONS) {
        throw context.error(
            binding.name(), "a model may have at most 5,000 states, or 100,000 in arrays");
      }
    } else if (statement instanceof Statement.Input input) {
      declareName(input.name(), input.comment(), "");
      InputTable table = InputTable.read(context, input, files);
      tables.add(table);
      names.define(table.name(), new Symbol(Kind.SERIES, table.value()));
    } else if (statement instanceof Statement.Delay delay) {
      declare(delay.left(), delays);
      names.define(delay);
    } else if (statement instanceof Statement.Span span) {
      descriptions.put("t", span.comment());
    } else if (statement instanceof Statement.Indices indices) {
      for (Token name : indices.names()) {
        declareName(name, "", "");
        names.define(name.text(), new Symbol(Kind.INDEX, Constant.ZERO));
      }
    }
  }

  private void declare(Binding binding, Map<String, List<Binding>> group) {
    String name = binding.name().text();
    List<Binding> earlier = group.get(name);
    boolean isElement = !binding.subscripts().isEmpty();
    if (earlier != null
        && isElement
        && !earlier.get(0).subscripts().isEmpty()
        && earlier.get(0).role() == binding.role()) {
      earlier.add(binding);
      if (!binding.comment().isEmpty() && !binding.comment().equals(descriptions.get(name))) {
        descriptions.put(name, ""); // Comments that differ are about elements, not the array.
      }
      return;
    }
    String ofArray =
        isElement ? "; all of an array takes one kind of statement, such as 'param'" : "";
    String ofState = "; give a state's values with 'init' and 'history'";
    declareName(binding.name(), binding.comment(), equations.containsKey(name) ? ofState : ofArray);
    group.put(name, new ArrayList<>(List.of(binding)));
  }

  private void declareName(Token name, String comment, String hint) {
    context.failIf(name.is("t"), name, "'t' is the time, and cannot be defined");
    Token earlier = declarationSites.putIfAbsent(name.text(), name);
    if (earlier != null) {
      throw context.error(name, "{} is already defined on line {}{}", name, earlier.line(), hint);
    }
    names.declare(name.text());
    descriptions.put(name.text(), comment);
  }

  private Map<String, ModelArray> arraysOf(Kind kind, Map<String, List<Binding>> group) {
    Map<String, ModelArray> made = new LinkedHashMap<>();
    for (List<Binding> statements : group.values()) {
      if (statements.get(0).subscripts().isEmpty()) {
        continue;
      }
      String name = statements.get(0).name().text();
      ModelArray array = definitions.withDependencies(() -> arrays.array(kind, statements));
      statements.forEach(statement -> arrays.readMatrices(statement, array.shape, files));
      if (kind == Kind.PARAMETER && !isChanged(name)) {
        // No array is known yet, so a parameter is left out only for a zero of its own file.
        leaveOutZeros(array);
      }
      made.put(name, array);
    }
    return made;
  }

  private boolean isChanged(String name) {
    return script.all(Statement.EventDeclaration.class).stream()
        .flatMap(event -> event.assignments().stream())
        .anyMatch(change -> change.name().is(name));
  }

  private void leaveOutZeros(ModelArray array) {
    Sparsity sparsity = indexing.sparsity;
    if (array.shape.rank() > 1
        && array.overrides.statements().stream()
            .anyMatch(one -> sparsity.density(one.binding().value()) < 1)) {
      array.leaveOut(
          position ->
              definitions.withDependencies(
                  () -> context.evaluateAt(array.at(position), sparsity::isStructuralZero)));
    }
  }

  /** Gives the scalars and array elements of one kind consecutive variables. */
  private void assignVariables(Kind kind, Map<String, List<Binding>> group) {
    Map<String, ModelArray> made = arraysOf(kind, group);
    double count = 0;
    for (String name : group.keySet()) {
      ModelArray array = made.get(name);
      int next = (int) count;
      if (array == null) {
        names.define(name, Symbol.variable(kind, next));
      } else {
        array.firstVariable = next;
        names.defineArray(name, array);
      }
      count += array == null ? 1 : array.count();
      if (kind != Kind.PARAMETER && count > Limits.STATES) {
        throw context.error(
            Objects.requireNonNull(declarationSites.get(name)),
            "a model may have at most 100,000 " + (kind == Kind.STATE ? "states" : "noises"));
      }
    }
  }

  /** Refuses a model that is too large, before any array or sum is unrolled. */
  private void countOperations(Set<String> order) {
    Sparsity sparsity = indexing.sparsity;
    for (String name : order) {
      ModelArray array = names.array(name);
      for (Binding statement : Objects.requireNonNull(named.get(name))) {
        boolean isSparse = array != null && statement.role() == Role.NAMED;
        count(statement, isSparse ? sparsity.density(statement.value()) : 1);
      }
      if (array != null && array.at(0).binding().role() == Role.NAMED) {
        leaveOutZeros(array);
      }
    }
    for (Binding statement : script.all(Binding.class)) {
      ModelArray array = names.array(statement.name().text());
      switch (statement.role()) {
        case PARAMETER -> count(statement, array == null ? 1 : array.count() / array.shape.size());
        case EQUATION -> count(statement, 1);
        case INIT, HISTORY, INFECTIONS -> {
          stateIndex(statement.name());
          count(statement, 1);
          arrays.readMatrices(statement, names.shape(statement.name().text()), files);
        }
        default -> {}
      }
    }
  }

  private void count(Binding statement, double density) {
    ArrayShape shape = names.shape(statement.name().text());
    Selection selection =
        definitions.withDependencies(
            () -> indexing.select(statement.name(), shape, statement.subscripts()));
    indexing.sparsity.countOperations(statement.name(), statement.value(), selection, density);
  }

  private List<ElementBinding> instances(Map<String, List<Binding>> group) {
    List<ElementBinding> instances = new ArrayList<>();
    for (Map.Entry<String, List<Binding>> entry : group.entrySet()) {
      ModelArray array = names.array(entry.getKey());
      if (array == null) {
        instances.add(new ElementBinding(entry.getValue().get(0), Selection.SCALAR, 0));
      }
      for (int nth = 0; array != null && nth < array.count(); nth++) {
        instances.add(array.at(array.position(nth)));
      }
    }
    return instances;
  }
}
