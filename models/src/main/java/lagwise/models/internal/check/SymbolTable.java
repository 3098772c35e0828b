package lagwise.models.internal.check;

import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import lagwise.kernel.spi.expr.Constant;
import lagwise.kernel.spi.expr.Variable;
import lagwise.models.internal.arrays.ArrayShape;
import lagwise.models.internal.arrays.IndexSet;
import lagwise.models.internal.arrays.IndexVariable;
import lagwise.models.internal.syntax.Statement;
import lagwise.models.internal.syntax.Token;
import org.jspecify.annotations.Nullable;

/** The symbol table of a model. Each name is declared first, and defined once it is resolved. */
final class SymbolTable {
  static final String INITIAL_SUFFIX = "_init";

  private static final Symbol ARRAY = new Symbol(Symbol.Kind.ARRAY, Constant.ZERO);

  private final Set<String> declared = new LinkedHashSet<>();
  private final Map<String, Symbol> symbols = new LinkedHashMap<>();
  private final Map<String, ModelArray> arrays = new HashMap<>();
  private final Map<String, IndexVariable> indices = new LinkedHashMap<>();
  private final Map<Token, Statement.Delay> distributions = new HashMap<>();
  private boolean hasLabels;

  /** Tells {@link DefinitionResolver} that a name or an element was used before it was resolved. */
  static final class Undefined extends RuntimeException {
    private static final long serialVersionUID = 1;

    final transient Token name;
    final int position;

    Undefined(Token name, int position) {
      super(name.text(), null, false, false);
      this.name = name;
      this.position = position;
    }
  }

  SymbolTable copy() {
    SymbolTable copy = new SymbolTable();
    copy.declared.addAll(declared);
    copy.symbols.putAll(symbols);
    copy.arrays.putAll(arrays);
    copy.indices.putAll(indices);
    copy.distributions.putAll(distributions);
    copy.hasLabels = hasLabels;
    return copy;
  }

  void define(Statement.Delay delay) {
    distributions.put(delay.name(), delay);
    define(delay.name().text(), Symbol.DELAY);
  }

  boolean hasDistributions() {
    return !distributions.isEmpty();
  }

  /** Returns the statement that declares a distributed delay, or an element of an array of them. */
  Statement.Delay distribution(String name, int position) {
    ModelArray array = arrays.get(name);
    return array != null
        ? Objects.requireNonNull(distributions.get(array.at(position).binding().name()))
        : distributions.values().stream()
            .filter(one -> one.name().is(name))
            .findFirst()
            .orElseThrow();
  }

  void declare(String name) {
    declared.add(name);
  }

  void define(String name, Symbol symbol) {
    declared.add(name);
    symbols.put(name, symbol);
  }

  void defineArray(String name, ModelArray array) {
    define(name, ARRAY);
    arrays.put(name, array);
    if (array.kind == Symbol.Kind.STATE && !declared.contains(name + INITIAL_SUFFIX)) {
      symbols.put(name + INITIAL_SUFFIX, ARRAY);
      arrays.put(name + INITIAL_SUFFIX, array.initialValues());
    }
  }

  void defineIndex(String name, IndexSet set) {
    indices.put(name, new IndexVariable(name, set, indices.size()));
    hasLabels |= set.hasLabels();
  }

  Set<String> declared() {
    return declared;
  }

  boolean isUndefined(String name) {
    return !symbols.containsKey(name) && declared.contains(name);
  }

  @Nullable ModelArray array(String name) {
    return arrays.get(name);
  }

  ArrayShape shape(String name) {
    ModelArray array = arrays.get(name);
    return array == null ? ArrayShape.SCALAR : array.shape;
  }

  @Nullable IndexVariable index(String name) {
    return indices.get(name);
  }

  Collection<IndexVariable> indices() {
    return indices.values();
  }

  boolean hasLabels() {
    return hasLabels;
  }

  /** Looks up a name; {@code X_init} is the initial value of a state X. */
  Optional<Symbol> find(String name) {
    Symbol symbol = symbols.get(name);
    if (symbol == null && name.endsWith(INITIAL_SUFFIX)) {
      Symbol state = symbols.get(name.substring(0, name.length() - INITIAL_SUFFIX.length()));
      if (state != null && state.kind() == Symbol.Kind.STATE) {
        int index = ((Variable) state.value()).index();
        return Optional.of(new Symbol(Symbol.Kind.INITIAL, Variable.initial(index)));
      }
    }
    return Optional.ofNullable(symbol);
  }

  /** Looks up an array's element, or a scalar. */
  Optional<Symbol> element(String name, int position) {
    ModelArray array = arrays.get(name);
    return array == null ? find(name) : Optional.ofNullable(array.symbol(position));
  }

  /** Finds a name or an element, as columns spell them; {@code I[1]_init} is {@code I_init[1]}. */
  Optional<Symbol> findSpelled(String text) {
    int open = text.indexOf('[');
    int close = text.lastIndexOf(']');
    if (open < 0 || close < open) {
      return find(text);
    }
    String suffix = text.substring(close + 1);
    ModelArray array = arrays.get(text.substring(0, open) + suffix);
    if (array == null || !(suffix.isEmpty() || suffix.equals(INITIAL_SUFFIX))) {
      return Optional.empty();
    }
    int position = array.shape.position(text.substring(open + 1, close));
    return Optional.ofNullable(position < 0 ? null : array.symbol(position));
  }

  /** Returns what a name or its elements are, or null if it is not defined. */
  Symbol.@Nullable Kind kind(String name) {
    ModelArray array = arrays.get(name);
    return array != null ? array.kind : find(name).map(Symbol::kind).orElse(null);
  }
}
