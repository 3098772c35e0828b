package lagwise.models.internal.sbml;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import lagwise.diagnostics.text.Suggestions;
import lagwise.diagnostics.text.UserText;
import org.jspecify.annotations.Nullable;

/** The main model, or one instance of a submodel, with its components by their identifiers. */
final class ModelInstance {
  final SbmlDocuments.Definition definition;

  /** What flattening puts before the ids, such as {@code cell__nucleus__}. */
  final String prefix;

  /** The {@code submodel} that made this instance. */
  final @Nullable Component declaration;

  /** If the model is in another file, the {@code submodel} of the first file that leads to it. */
  final @Nullable XmlElement externalOrigin;

  final Component model;

  /** All components, each after its children. */
  final List<Component> components = new ArrayList<>();

  /** The keys are a referring attribute and an identifier, as in {@code portRef p1}. */
  private final Map<String, Component> index = new HashMap<>();

  ModelInstance(SbmlDocuments.Definition definition, @Nullable Component declaration) {
    this.definition = definition;
    this.declaration = declaration;
    prefix = declaration == null ? "" : declaration.flatId() + "__";
    externalOrigin =
        declaration == null || declaration.origin().file.equals(definition.model.file)
            ? null
            : declaration.origin();
    model = add(definition.model, false);
  }

  private Component add(XmlElement element, boolean isLocal) {
    Component component = new Component(this, element);
    for (XmlElement child : element.children) {
      Structure.check(element, child);
      if (!child.is("math")) {
        component.children.add(add(child, isLocal || element.is("kineticLaw")));
      }
    }
    components.add(component);
    if (element.has("metaid")) {
      index.put("metaIdRef " + element.optional("metaid"), component);
    }
    if (element.has("id") && !isLocal && !element.equals(definition.model)) {
      String kind = element.is("port") ? "port" : element.is("unitDefinition") ? "unit" : "id";
      Component earlier = index.put(kind + "Ref " + element.id(), component);
      if (earlier != null) {
        throw element.error(
            "the id '{}' is also on line {}", element.id(), earlier.element.startTag.line());
      }
    }
    return component;
  }

  /** Returns the component with this id, as it was declared. */
  Component find(String id, XmlElement user) {
    return find("idRef", id, user);
  }

  /**
   * Returns a component as it was declared.
   *
   * @param kind {@code idRef}, {@code portRef}, {@code unitRef} or {@code metaIdRef}
   */
  Component find(String kind, String id, XmlElement user) {
    Component found = index.get(kind + " " + id);
    if (found == null) {
      List<String> known =
          index.keySet().stream()
              .filter(key -> key.startsWith(kind))
              .map(key -> key.substring(kind.length() + 1))
              .sorted()
              .toList();
      throw user.error("unknown id {}{}", UserText.quote(id), Suggestions.hint(id, known));
    }
    return found;
  }

  /** Returns the component that an attribute of an element names, if it has that attribute. */
  @Nullable Component named(XmlElement element, String attribute) {
    return element.has(attribute) ? find(element.optional(attribute), element) : null;
  }
}
