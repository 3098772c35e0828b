package lagwise.models.internal.check;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import lagwise.models.internal.arrays.ElementBinding;
import lagwise.models.internal.arrays.Selection;
import lagwise.models.internal.check.Symbol.Kind;
import lagwise.models.internal.syntax.Statement.Binding;
import lagwise.models.internal.syntax.Statement.Role;
import lagwise.models.internal.syntax.Token;

/**
 * Resolves named expressions and functions in dependency order. A topological sort of the names
 * gives that order, except among the elements of an array, as in {@code c[i] = c[i + 1] + x[i]}.
 * There the resolver throws {@link SymbolTable.Undefined} at an unresolved element, which is
 * resolved before trying again. An explicit stack keeps a long recurrence from overflowing the call
 * stack.
 */
record DefinitionResolver(
    CheckContext context, SymbolTable names, Map<String, List<Binding>> byName) {

  /** Returns the names in topological order, as far as that is possible. */
  Set<String> order() {
    boolean hasArrays =
        byName.values().stream().anyMatch(group -> !group.get(0).subscripts().isEmpty());
    return TopologicalSort.of(
        byName.keySet(),
        this::dependencies,
        cycle -> {
          // Labels and the names of arrays can make a cycle that the elements do not have.
          if (!hasArrays && !names.hasLabels()) {
            throw context.cycle(statements(cycle.get(0)).get(0).name(), cycle);
          }
        });
  }

  void define(String name) {
    ModelArray array = names.array(name);
    if (array == null && names.isUndefined(name)) {
      define(new ElementBinding(statements(name).get(0), Selection.SCALAR, 0));
    }
    for (int nth = 0; array != null && nth < array.count(); nth++) {
      if (array.symbol(array.position(nth)) == null) {
        define(array.at(array.position(nth)));
      }
    }
  }

  /** Runs an idempotent task, and retries it after resolving each definition that it lacks. */
  <T> T withDependencies(Supplier<T> work) {
    while (true) {
      try {
        return work.get();
      } catch (SymbolTable.Undefined missing) {
        define(bindingOf(missing));
      }
    }
  }

  private void define(ElementBinding wanted) {
    List<ElementBinding> path = new ArrayList<>(List.of(wanted));
    Map<String, Integer> depths = new HashMap<>();
    while (!path.isEmpty()) {
      ElementBinding next = path.get(path.size() - 1);
      try {
        store(next, resolve(next));
        path.remove(path.size() - 1);
      } catch (SymbolTable.Undefined missing) {
        depths.put(next.name(), path.size() - 1);
        ElementBinding needed = bindingOf(missing);
        Integer depth = depths.get(needed.name());
        if (depth != null) {
          List<String> cycle = path.stream().skip(depth).map(ElementBinding::name).toList();
          throw context.cycle(needed.token(), cycle);
        }
        path.add(needed);
      }
    }
  }

  private ElementBinding bindingOf(SymbolTable.Undefined missing) {
    context.indexValues.clear();
    ModelArray array = names.array(missing.name.text());
    if (array != null) {
      return array.at(missing.position);
    }
    List<Binding> statements = byName.get(missing.name.text());
    if (statements == null || !statements.get(0).subscripts().isEmpty()) {
      throw Indexing.notConstant(context, missing.name);
    }
    return new ElementBinding(statements.get(0), Selection.SCALAR, 0);
  }

  private void store(ElementBinding instance, Symbol symbol) {
    String name = instance.binding().name().text();
    ModelArray array = names.array(name);
    if (array == null) {
      names.define(name, symbol);
    } else {
      array.define(instance.position(), symbol);
    }
  }

  private Symbol resolve(ElementBinding instance) {
    Resolver resolver = new Resolver(context, names);
    List<Token> formals = instance.binding().formals();
    if (instance.binding().role() != Role.FUNCTION) {
      return new Symbol(Kind.NAMED, resolver.resolve(instance));
    }
    if (formals.size() == 1 && formals.get(0).is("t")) {
      return new Symbol(Kind.SERIES, resolver.resolve(instance));
    }
    return new Symbol(Kind.FUNCTION, resolver.body(instance), formals.size());
  }

  private List<String> dependencies(String name) {
    Set<String> dependencies = new LinkedHashSet<>();
    for (Binding binding : statements(name)) {
      binding.value().names().forEach(used -> dependencies.add(used.text()));
      binding.formals().forEach(formal -> dependencies.remove(formal.text()));
    }
    return dependencies.stream().filter(byName::containsKey).toList();
  }

  private List<Binding> statements(String name) {
    return Objects.requireNonNull(byName.get(name));
  }
}
