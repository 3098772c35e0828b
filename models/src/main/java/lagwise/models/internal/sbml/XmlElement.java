package lagwise.models.internal.sbml;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import lagwise.diagnostics.text.UserText;
import lagwise.kernel.spi.expr.Expr;
import lagwise.models.internal.syntax.Source;
import lagwise.models.internal.syntax.Token;
import lagwise.models.internal.xpp.Numerals;
import lagwise.solver.BadInputException;
import org.jspecify.annotations.Nullable;

/** An element of an SBML file, with its place there. Elements are equal only if identical. */
final class XmlElement {
  private static final Pattern IDENTIFIER = Pattern.compile("[A-Za-z_]\\w*+");

  final String name;
  final Source file;
  final Token startTag;
  final Map<String, String> attributes = new HashMap<>();
  final List<XmlElement> children = new ArrayList<>();

  /** The character data, with a space for each {@code <sep/>}. */
  final StringBuilder text = new StringBuilder(0);

  XmlElement(String name, Source file, Token startTag) {
    this.name = name;
    this.file = file;
    this.startTag = startTag;
  }

  boolean is(String other) {
    return name.equals(other);
  }

  boolean has(String attribute) {
    return attributes.containsKey(attribute);
  }

  /** Returns an attribute's value, or the empty string. */
  String optional(String attribute) {
    return attributes.getOrDefault(attribute, "");
  }

  String required(String attribute) {
    if (!has(attribute)) {
      throw error("<{}> lacks the attribute '{}'", name, attribute);
    }
    return optional(attribute);
  }

  String id() {
    String id = required("id");
    if (!IDENTIFIER.matcher(id).matches()) {
      throw error("{} is not an id, which has only letters, digits and '_'", UserText.quote(id));
    }
    return id;
  }

  boolean flag(String attribute, boolean otherwise) {
    return switch (attributes.getOrDefault(attribute, String.valueOf(otherwise))) {
      case "true", "1" -> true;
      case "false", "0" -> false;
      default -> throw error("'{}' must be true or false", attribute);
    };
  }

  /** Returns an attribute's number, or null if there is no such attribute. */
  @Nullable Expr number(String attribute) {
    return has(attribute) ? Expr.number(parse(optional(attribute))) : null;
  }

  /** Reads a number as XML Schema spells it. */
  double parse(String number) {
    return switch (number.toLowerCase(Locale.ROOT)) {
      case "inf", "+inf" -> Double.POSITIVE_INFINITY;
      case "-inf" -> Double.NEGATIVE_INFINITY;
      case "nan" -> Double.NaN;
      default -> {
        if (!Numerals.isNumber(number)) {
          throw error("{} is not a number", UserText.quote(number));
        }
        yield Double.parseDouble(number);
      }
    };
  }

  List<XmlElement> children(String childName) {
    List<XmlElement> found = new ArrayList<>();
    for (XmlElement child : children) {
      if (child.is(childName)) {
        found.add(child);
      }
    }
    return found;
  }

  /** Returns the only child of this name, or null if there is none. */
  @Nullable XmlElement child(String childName) {
    List<XmlElement> found = children(childName);
    if (found.size() > 1) {
      throw found.get(1).error("<{}> has a second <{}>", name, childName);
    }
    return found.isEmpty() ? null : found.get(0);
  }

  /** Returns the children of a list, such as {@code listOfSpecies}. */
  List<XmlElement> items(String listName) {
    XmlElement list = child(listName);
    return list == null ? List.of() : list.children;
  }

  BadInputException error(String template, Object... arguments) {
    return file.error(startTag, template, arguments);
  }
}
