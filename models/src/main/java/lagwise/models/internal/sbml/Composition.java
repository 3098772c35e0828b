package lagwise.models.internal.sbml;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import lagwise.diagnostics.text.UserText;
import lagwise.models.InputTables;
import lagwise.models.internal.syntax.Limits;
import lagwise.models.internal.syntax.Source;
import org.jspecify.annotations.Nullable;

/**
 * Instantiates submodels, and marks what they delete and replace (Smith et al., SBML Level 3
 * package: Hierarchical Model Composition, Version 1 Release 3, 2013).
 */
final class Composition {
  private static final List<String> REFERENCES =
      List.of("portRef", "idRef", "unitRef", "metaIdRef");

  private final SbmlDocuments documents;
  private final List<XmlElement> enclosing = new ArrayList<>();
  private int size;

  private Composition(SbmlDocuments documents) {
    this.documents = documents;
  }

  /** Returns the main model, and then the instances of its submodels that are not removed. */
  static List<ModelInstance> instances(Source file, InputTables files) {
    SbmlDocuments documents = new SbmlDocuments(files);
    List<ModelInstance> all = new ArrayList<>();
    all.add(new Composition(documents).instantiate(documents.main(file), null));
    for (int next = 0; next < all.size(); next++) {
      for (Component submodel : all.get(next).model.items("listOfSubmodels")) {
        all.add(Objects.requireNonNull(submodel.submodel));
      }
    }
    return all;
  }

  private ModelInstance instantiate(
      SbmlDocuments.Definition definition, @Nullable Component declaration) {
    XmlElement site = declaration == null ? definition.model : declaration.element;
    if (enclosing.contains(definition.model)) {
      throw site.error("this submodel contains itself, by a cycle of models");
    }
    if (enclosing.size() > Limits.NESTING) {
      throw site.error("submodels are nested more than 100 deep");
    }
    ModelInstance instance = new ModelInstance(definition, declaration);
    size += instance.components.size();
    if (size > Limits.SBML_ELEMENTS) {
      throw site.error("with its submodels, the model exceeds the limit of 500,000 elements");
    }
    enclosing.add(definition.model);
    for (Component submodel : instance.model.declared("listOfSubmodels")) {
      ModelInstance inner =
          instantiate(documents.instantiatedBy(submodel.element, definition), submodel);
      submodel.submodel = inner;
      for (XmlElement deletion : submodel.element.items("listOfDeletions")) {
        referent(deletion, inner).resolved().isDeleted = true;
      }
    }
    enclosing.remove(enclosing.size() - 1);
    instance.components.forEach(Composition::applyReplacements);
    return instance;
  }

  private static void applyReplacements(Component outer) {
    for (XmlElement replaced : outer.element.items("listOfReplacedElements")) {
      if (!replaced.has("deletion")) {
        Component inner = inSubmodel(replaced, outer.instance).resolved();
        if (!inner.equals(outer.resolved())) {
          inner.replacement = outer;
          inner.conversionFactor = outer.instance.named(replaced, "conversionFactor");
        }
      }
    }
    XmlElement replacedBy = outer.element.child("replacedBy");
    if (replacedBy != null) {
      Component inner = inSubmodel(replacedBy, outer.instance).resolved();
      if (!inner.equals(outer)) {
        outer.replacement = inner;
        inner.namesake = outer.element.has("id") ? outer : inner.namesake;
      }
    }
  }

  private static Component inSubmodel(XmlElement reference, ModelInstance instance) {
    Component submodel = instance.find(reference.required("submodelRef"), reference);
    return referent(reference, instanceOf(submodel, reference));
  }

  /** Follows an SBaseRef, through ports and into nested submodels. */
  private static Component referent(XmlElement reference, ModelInstance instance) {
    String kind =
        REFERENCES.stream()
            .filter(reference::has)
            .findFirst()
            .orElseThrow(() -> reference.error("this needs one of {}", UserText.list(REFERENCES)));
    Component found = instance.find(kind, reference.optional(kind), reference);
    if (kind.equals("portRef")) {
      if (reference.is("port")) {
        throw reference.error("a port cannot refer to another port of its model");
      }
      found = referent(found.element, instance);
    }
    for (XmlElement nested : reference.children) {
      if (nested.name.equalsIgnoreCase("sBaseRef")) {
        return referent(nested, instanceOf(found, nested));
      }
    }
    return found;
  }

  private static ModelInstance instanceOf(Component submodel, XmlElement user) {
    if (submodel.submodel == null) {
      throw user.error("this refers into a <{}>, which is no submodel", submodel.element.name);
    }
    return submodel.submodel;
  }
}
