package lagwise.models.internal.sbml;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.stream.Stream;

/** Writes small SBML texts. Formulas are in prefix notation, as in {@code (times k S)}. */
final class Sbml {

  private Sbml() {}

  static String file(String content) {
    return "<sbml xmlns='http://www.sbml.org/sbml/level3/version2/core' level='3' version='2'\n"
        + " xmlns:comp='http://www.sbml.org/sbml/level3/version1/comp/version1'>\n"
        + content
        + "</sbml>";
  }

  static String model(String... lists) {
    return file(tag("model", "", lists));
  }

  static String tag(String name, String attributes, String... children) {
    return "<" + name + " " + attributes + ">" + String.join("\n", children) + "</" + name + ">";
  }

  static String list(String name, String... items) {
    return tag("listOf" + name, "", items);
  }

  /** Takes {@code id=value} for a constant, and {@code id~value} for one that may change. */
  static String parameters(String... items) {
    return list(
        "Parameters",
        Stream.of(items)
            .map(
                item ->
                    "<parameter id='"
                        + item.replaceFirst("[=~]", "' value='")
                        + "' constant='"
                        + item.contains("=")
                        + "'/>")
            .toArray(String[]::new));
  }

  static String rule(String kind, String variable, String formula) {
    return tag(kind, "variable='" + variable + "' symbol='" + variable + "'", math(formula));
  }

  static String math(String formula) {
    StringBuilder xml = new StringBuilder("<math xmlns='http://www.w3.org/1998/Math/MathML'>");
    Deque<String> open = new ArrayDeque<>();
    for (String word : formula.replace(")", " )").split(" +", -1)) {
      if (word.equals(")")) {
        xml.append("</").append(open.pop()).append('>');
      } else if (word.matches("\\((piecewise|piece|otherwise|degree|logbase|lambda|bvar)")) {
        open.push(word.substring(1));
        xml.append('<').append(open.peek()).append('>');
      } else if (word.startsWith("(")) {
        open.push("apply");
        String name = word.substring(1);
        xml.append("<apply>").append(name.matches("[$A-Z].*") ? atom(name) : "<" + name + "/>");
      } else {
        xml.append(atom(word));
      }
    }
    return xml + "</math>";
  }

  private static String atom(String word) {
    if (word.startsWith("$")) {
      return "<csymbol definitionURL='http://www.sbml.org/sbml/symbols/"
          + word.substring(1)
          + "'/>";
    }
    return word.startsWith("<")
        ? word.replace('_', ' ')
        : tag(word.matches("[-\\d].*") ? "cn" : "ci", "", word);
  }
}
