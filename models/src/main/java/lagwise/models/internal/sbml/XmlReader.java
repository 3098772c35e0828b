package lagwise.models.internal.sbml;

import java.io.StringReader;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.Location;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import lagwise.diagnostics.text.UserText;
import lagwise.models.internal.syntax.Limits;
import lagwise.models.internal.syntax.Source;
import lagwise.models.internal.syntax.Token;
import lagwise.solver.BadInputException;

/**
 * Reads XML into {@link XmlElement}s, without notes, annotations and other packages' elements. It
 * refuses a DTD, so no entity is ever resolved and no other file is opened.
 */
final class XmlReader {
  private static final Pattern UNDERSTOOD =
      Pattern.compile(
          "|http://www\\.w3\\.org/1998/Math/MathML"
              + "|http://www\\.sbml\\.org/sbml/level\\d(/version\\d(/core|/comp/version1)?)?");
  private static final Pattern PACKAGE =
      Pattern.compile("http://www\\.sbml\\.org/sbml/level3/version\\d/(\\w+)/version\\d+");
  private static final Set<String> SKIPPED =
      Set.of("notes", "annotation", "annotation-xml", "message");

  private static final Set<String> MATH_PARENTS = Set.of("math", "apply", "piecewise");

  private final Source file;
  private final Map<String, Boolean> understood = new HashMap<>();
  private int line = 1;
  private int lineStart;
  private int elements;

  private XmlReader(Source file) {
    this.file = file;
  }

  /** Returns the root element. */
  static XmlElement read(Source source) {
    if (source.text().length() > Limits.SBML_CHARACTERS) {
      throw source.error("the text is longer than the limit of 50,000,000 characters");
    }
    String text = source.text().replace("\r\n", "\n").replace('\r', '\n');
    XmlReader reader = new XmlReader(new Source(source.name(), text.replace('\uFEFF', ' ')));
    try {
      return reader.root();
    } catch (XMLStreamException e) {
      throw reader.malformed(e);
    }
  }

  private XmlElement root() throws XMLStreamException {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    // Newer JDKs have a lower limit of their own.
    factory.setProperty("http://www.oracle.com/xml/jaxp/properties/maxElementDepth", "0");
    XMLStreamReader xml = factory.createXMLStreamReader(new StringReader(withoutLeadingBlanks()));
    XmlElement top = new XmlElement("", file, new Token(Token.Kind.NAME, "", 0, 0, 1));
    Deque<XmlElement> open = new ArrayDeque<>(List.of(top));
    int skipped = 0;
    while (xml.hasNext()) {
      int event = xml.next();
      if (event == XMLStreamConstants.DTD) {
        throw file.error(
            tagBefore(xml.getLocation()), "SBML has no DOCTYPE, and none is read; delete it");
      } else if (event == XMLStreamConstants.START_ELEMENT) {
        if (open.size() + skipped > Limits.SBML_NESTING) {
          throw file.error(tagBefore(xml.getLocation()), "this is nested more than 1,000 deep");
        }
        if (open.size() > 1 && (skipped > 0 || isSkipped(xml, open.getFirst()))) {
          skipped++;
        } else {
          open.push(element(xml, open.getFirst()));
        }
      } else if (event == XMLStreamConstants.END_ELEMENT) {
        if (skipped > 0) {
          skipped--;
        } else {
          open.pop();
        }
      } else if (skipped == 0 && xml.isCharacters() && !xml.isWhiteSpace()) {
        open.getFirst().text.append(xml.getText());
      }
    }
    return top.children.get(0);
  }

  /** XML forbids blanks before its declaration, so they are moved behind it. */
  private String withoutLeadingBlanks() {
    String text = file.text();
    int start = text.indexOf('<');
    int end = text.indexOf("?>") + 2;
    return start > 0 && text.startsWith("<?xml", start) && end > start
        ? text.substring(start, end) + text.substring(0, start) + text.substring(end)
        : text;
  }

  private boolean isSkipped(XMLStreamReader xml, XmlElement parent) {
    if (SKIPPED.contains(xml.getLocalName())) {
      return true;
    }
    String namespace = Objects.toString(xml.getNamespaceURI(), "");
    boolean isMath = xml.getLocalName().equals("math") || MATH_PARENTS.contains(parent.name);
    if (isMath && !isUnderstood(namespace)) {
      throw file.error(tagBefore(xml.getLocation()), "this is not in the namespace of MathML");
    }
    return !isUnderstood(namespace);
  }

  private boolean isUnderstood(String namespace) {
    return understood.computeIfAbsent(namespace, uri -> UNDERSTOOD.matcher(uri).matches());
  }

  private XmlElement element(XMLStreamReader xml, XmlElement parent) {
    XmlElement element = new XmlElement(xml.getLocalName(), file, tagBefore(xml.getLocation()));
    if (++elements > Limits.SBML_OPERATIONS) {
      throw element.error("the file exceeds the limit of 2,000,000 elements");
    }
    for (int i = 0; i < xml.getAttributeCount(); i++) {
      String namespace = Objects.toString(xml.getAttributeNamespace(i), "");
      String value = xml.getAttributeValue(i).strip();
      if (isUnderstood(namespace)) {
        element.attributes.put(xml.getAttributeLocalName(i), value);
      } else if (xml.getAttributeLocalName(i).equals("required")) {
        checkPackage(element, namespace, value);
      }
    }
    if (parent.name.isEmpty() && !isUnderstood(Objects.toString(xml.getNamespaceURI(), ""))) {
      throw element.error("this XML is not in a namespace of SBML");
    }
    parent.children.add(element);
    if (element.is("sep")) {
      parent.text.append(' ');
    }
    return element;
  }

  /** A flux-balance model does not call its package required, yet has no time course without it. */
  private static void checkPackage(XmlElement root, String namespace, String required) {
    Matcher known = PACKAGE.matcher(namespace);
    String name = known.matches() ? known.group(1) : namespace;
    if (name.equals("fbc") || required.equals("true") || required.equals("1")) {
      throw root.error("the SBML package {package} is not supported", UserText.quote(name));
    }
  }

  /** Returns the tag that ends at the parser's position. */
  private Token tagBefore(Location location) {
    int end = offset(location);
    int start = Math.max(0, file.text().lastIndexOf('<', end - 1));
    int startLine = line;
    for (int i = start; i < lineStart; i++) {
      startLine -= file.text().charAt(i) == '\n' ? 1 : 0;
    }
    return new Token(Token.Kind.NAME, "", start, Math.max(start, end), startLine);
  }

  /** The parser's own offsets are wrong across its buffers, but its lines and columns are right. */
  private int offset(Location location) {
    String text = file.text();
    while (line < location.getLineNumber() && text.indexOf('\n', lineStart) >= 0) {
      lineStart = text.indexOf('\n', lineStart) + 1;
      line++;
    }
    return Math.min(text.length(), lineStart + Math.max(0, location.getColumnNumber() - 1));
  }

  private BadInputException malformed(XMLStreamException e) {
    // The parser puts its position on a first line, and "Message: " before the second.
    String cause = String.valueOf(e.getMessage()).replaceFirst("^.*\\RMessage: ", "");
    int at = e.getLocation() == null ? 0 : offset(e.getLocation());
    return file.error(
        new Token(Token.Kind.NAME, "", at, at, line),
        "this is not well-formed XML: "
            + UserText.withoutControls(cause.substring(0, Math.min(cause.length(), 200))));
  }
}
