package lagwise.validation.internal.checks;

import java.io.StringWriter;
import java.util.List;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;
import lagwise.io.Numbers;
import lagwise.validation.Check;

/** Writes checks in the report format that CI servers read. */
public final class JunitXml {
  private JunitXml() {}

  public static String of(String suite, List<Check> checks) {
    StringWriter text = new StringWriter();
    try {
      XMLStreamWriter xml = XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(text);
      xml.writeStartDocument("UTF-8", "1.0");
      xml.writeCharacters("\n");
      xml.writeStartElement("testsuite");
      xml.writeAttribute("name", suite);
      xml.writeAttribute("tests", Integer.toString(checks.size()));
      xml.writeAttribute("failures", count(checks, Check.Result.FAIL));
      xml.writeAttribute("errors", "0");
      xml.writeAttribute("skipped", count(checks, Check.Result.SKIP));
      for (Check check : checks) {
        xml.writeCharacters("\n  ");
        write(xml, check);
      }
      xml.writeCharacters("\n");
      xml.writeEndDocument();
    } catch (XMLStreamException e) {
      throw new IllegalStateException("writing to a string failed", e);
    }
    return text + "\n";
  }

  private static void write(XMLStreamWriter xml, Check check) throws XMLStreamException {
    xml.writeStartElement("testcase");
    xml.writeAttribute("classname", legal(check.problem()));
    xml.writeAttribute("name", legal((check.quantity() + " " + check.variant()).strip()));
    if (check.result() != Check.Result.PASS) {
      boolean isSkipped = check.result() == Check.Result.SKIP;
      xml.writeEmptyElement(isSkipped ? "skipped" : "failure");
      xml.writeAttribute("message", legal(isSkipped ? check.note() : whyFailed(check)));
    }
    xml.writeEndElement();
  }

  private static String whyFailed(Check check) {
    if (Double.isNaN(check.measured()) && !check.note().isEmpty()) {
      return check.note();
    }
    String bounds = Numbers.format(check.low()) + " to " + Numbers.format(check.high());
    String miss = Numbers.format(check.measured()) + " is not within " + bounds;
    return check.note().isEmpty() ? miss : miss + "; " + check.note();
  }

  private static String count(List<Check> checks, Check.Result result) {
    return Long.toString(checks.stream().filter(check -> check.result() == result).count());
  }

  /** XML has no way to write most control characters, not even escaped. */
  private static String legal(String text) {
    return text.replaceAll("[\\p{Cntrl}\\p{Cs}\\x{FFFE}\\x{FFFF}]", " ");
  }
}
