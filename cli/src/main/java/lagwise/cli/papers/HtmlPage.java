package lagwise.cli.papers;

import static java.nio.charset.StandardCharsets.UTF_8;
import static lagwise.cli.papers.Inline.escape;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lagwise.cli.console.Console;
import lagwise.io.Output;

/**
 * Builds one HTML page that needs no other file, script or network. Wherever it takes objects, each
 * is an {@link Inline}, a number, or shown as its text. All text is escaped.
 */
public final class HtmlPage {
  private static final String STYLE =
      """
      body{font:16px/1.55 system-ui,sans-serif;color:#222;background:#fff;max-width:62rem;margin:2rem auto;padding:0 1rem}
      h1,h2,h3{line-height:1.25}
      h2{margin-top:2.4rem;padding-bottom:.3rem;border-bottom:1px solid #ddd}
      p,li{max-width:48rem}
      a{color:#0072b2}
      code{font:.88em ui-monospace,monospace}
      pre{background:#f5f5f5;padding:.6rem .8rem;border-radius:4px;white-space:pre-wrap;overflow-wrap:anywhere}
      .table{overflow-x:auto;margin:1rem 0}
      table{border-collapse:collapse;font-size:.92rem}
      th,td{padding:.35rem .7rem;text-align:left;vertical-align:top;border-bottom:1px solid #e3e3e3}
      th{border-bottom:2px solid #888}
      .number{text-align:right;font-variant-numeric:tabular-nums}
      figure{margin:1.6rem 0;break-inside:avoid}
      figure>svg,figure>img{max-width:100%;height:auto}
      figcaption{font-size:.92rem;color:#555}
      """;

  private final String title;
  private final StringBuilder body = new StringBuilder();

  /** Starts a page with its title, which is also its first heading. */
  public HtmlPage(String title) {
    this.title = title;
    element("h1", escape(title));
  }

  public HtmlPage heading(String text) {
    return element("h2", escape(text));
  }

  /** Adds a paragraph, its parts joined without spaces. */
  public HtmlPage paragraph(Object... parts) {
    return element("p", join(parts));
  }

  HtmlPage list(List<?> items) {
    Stream<String> html = items.stream().map(item -> "<li>" + Inline.html(item) + "</li>");
    return element("ul", html.collect(Collectors.joining()));
  }

  public HtmlPage code(String lines) {
    return element("pre", "<code>" + escape(lines) + "</code>");
  }

  /** Adds a table. Columns of numbers are aligned to the right. */
  public HtmlPage table(List<String> header, List<? extends List<?>> rows) {
    boolean[] numeric = new boolean[header.size()];
    for (List<?> row : rows) {
      for (int i = 0; i < numeric.length; i++) {
        numeric[i] |= row.get(i) instanceof Number;
      }
    }
    body.append("<div class=\"table\"><table>\n");
    row("th", header, numeric);
    rows.forEach(row -> row("td", row, numeric));
    body.append("</table></div>\n");
    return this;
  }

  /** Embeds the text of an SVG file as an image, in which no script runs, above its caption. */
  public HtmlPage image(String svg, String description, Object... caption) {
    String data = Base64.getEncoder().encodeToString(svg.getBytes(UTF_8));
    String form =
        "<img alt=\"%s\" src=\"data:image/svg+xml;base64,%s\"><figcaption>%s</figcaption>";
    return element("figure", form.formatted(escape(description), data, join(caption)));
  }

  public String html() {
    return "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
        + "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
        + "<title>%s</title>\n<style>\n%s</style>\n</head>\n".formatted(escape(title), STYLE)
        + "<body>\n%s</body>\n</html>\n".formatted(body);
  }

  /** Writes the page, whole or not at all. */
  void write(Path file) {
    try (Output output = Output.file(file)) {
      Console.write(output, html());
    }
  }

  private void row(String tag, List<?> cells, boolean[] numeric) {
    StringBuilder html = new StringBuilder();
    for (int i = 0; i < numeric.length; i++) {
      String attribute = numeric[i] ? " class=\"number\"" : "";
      html.append("<" + tag + attribute + ">" + Inline.html(cells.get(i)) + "</" + tag + ">");
    }
    element("tr", html.toString());
  }

  private HtmlPage element(String tag, String html) {
    body.append("<" + tag + ">").append(html).append("</" + tag + ">\n");
    return this;
  }

  private static String join(Object[] parts) {
    return Arrays.stream(parts).map(Inline::html).collect(Collectors.joining());
  }
}
