package lagwise.models.internal.sbml;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import lagwise.kernel.spi.expr.Apply;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Exprs;

/** Gives each quantity a name of the model language: its id, unless that is taken. */
final class Names {
  private final Set<String> taken = new HashSet<>(Set.of("t", "and", "or", "not"));
  private final Map<Quantity, String> names = new HashMap<>();

  Names(FlatModel model) {
    // A model's own names hide the built-in ones, so those that it calls are kept free.
    for (Expr node : Exprs.postOrder(formulas(model))) {
      if (node instanceof Apply apply && FormulaPrinter.isCall(apply)) {
        taken.add(FormulaPrinter.functionName(apply));
      }
    }
    for (Quantity one : model.quantities) {
      if (isDeclared(one) && taken.add(one.id)) {
        names.put(one, one.id);
      }
    }
    for (Quantity one : model.quantities) {
      if (!names.containsKey(one)) {
        names.put(one, unused(one.id));
        if (isDeclared(one)) {
          model.warn(
              one.component.element,
              "'{name}' is called '{}', since its id has a meaning in the model language",
              one.id,
              of(one));
        }
      }
    }
  }

  String of(Quantity quantity) {
    return Objects.requireNonNull(names.get(quantity));
  }

  /** Returns a new name, which is the wanted one with as many underscores as it takes. */
  String unused(String wanted) {
    String name = wanted;
    while (!taken.add(name)) {
      name += "_";
    }
    return name;
  }

  /** Returns whether the main model has this very id. */
  private static boolean isDeclared(Quantity one) {
    return one.id.equals(one.component.namesake.element.optional("id"));
  }

  private static List<Expr> formulas(FlatModel model) {
    List<Expr> all = new ArrayList<>();
    for (Quantity one : model.quantities) {
      Stream.of(one.rule, one.derivative, one.initial).filter(Objects::nonNull).forEach(all::add);
    }
    for (SbmlEvent event : model.events) {
      all.add(event.trigger());
      event.delay().ifPresent(all::add);
      event.priority().ifPresent(all::add);
      all.addAll(event.assignments().values());
    }
    return all;
  }
}
