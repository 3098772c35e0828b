package lagwise.models.internal.sbml;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An element of a model, in one instance of that model. */
final class Component {
  final ModelInstance instance;
  final XmlElement element;
  final List<Component> children = new ArrayList<>();

  /** The instance that a {@code submodel} makes. */
  @Nullable ModelInstance submodel;

  /** What stands in this one's place, and the parameter that converts this one's units to its. */
  @Nullable Component replacement;

  @Nullable Component conversionFactor;

  /** The component whose name this one takes: itself, unless it came by {@code replacedBy}. */
  Component namesake = this;

  boolean isDeleted;
  @Nullable Quantity quantity;

  Component(ModelInstance instance, XmlElement element) {
    this.instance = instance;
    this.element = element;
  }

  /** Returns whether this is part of the flattened model, provided that its parent is. */
  boolean isKept() {
    return !isDeleted && replacement == null;
  }

  /** Returns the component that finally stands for this one. */
  Component resolved() {
    Component last = this;
    while (last.replacement != null) {
      last = last.replacement;
    }
    return last;
  }

  /** Returns the only child of this name, unless there is none or it was removed. */
  @Nullable Component child(String name) {
    XmlElement wanted = element.child(name);
    for (Component child : children) {
      if (child.element.equals(wanted) && child.isKept()) {
        return child;
      }
    }
    return null;
  }

  /** Returns the items of a list, also those that were removed. */
  List<Component> declared(String listName) {
    Component list = child(listName);
    return list == null ? List.of() : list.children;
  }

  /** Returns the items of a list that were not removed. */
  List<Component> items(String listName) {
    return declared(listName).stream().filter(Component::isKept).toList();
  }

  /** Returns the id in the flattened model. */
  String flatId() {
    return namesake.instance.prefix + namesake.element.id();
  }

  /** Returns the element of the first file that this came from. */
  XmlElement origin() {
    return instance.externalOrigin == null ? element : instance.externalOrigin;
  }
}
