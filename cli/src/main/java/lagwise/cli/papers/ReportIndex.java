package lagwise.cli.papers;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lagwise.io.Output;
import lagwise.io.TableWriter;

/** Writes the report's first page, and all papers' claims and values as CSV. */
final class ReportIndex {
  static final String FILE = "index.html";
  private static final String CLAIMS = "claims.csv";
  private static final String VALUES = "values.csv";
  static final List<String> FILES = List.of(FILE, CLAIMS, VALUES);
  static final String RULES =
      "Reproduced means that the value computed in this run agrees with the paper's to its last"
          + " printed digit (at most eight are compared), or that the stated trend holds. A claim"
          + " is not checkable if the paper gives no value, or omits a setting that decides it.";

  private ReportIndex() {}

  static void write(List<PaperResult> papers, Path folder) {
    List<Claim> claims = papers.stream().flatMap(paper -> paper.claims().stream()).toList();
    writeTable(
        folder.resolve(CLAIMS),
        List.of("id", "where", "claim", "paper_value", "computed_value", "verdict", "why"),
        claims.stream()
            .map(
                claim ->
                    new Object[] {
                      claim.id(),
                      claim.where(),
                      claim.says(),
                      claim.printed(),
                      claim.computed(),
                      claim.verdict().label(),
                      claim.why()
                    }));
    writeTable(
        folder.resolve(VALUES),
        List.of("id", "name", "value"),
        claims.stream()
            .flatMap(
                claim ->
                    claim.values().stream()
                        .map(one -> new Object[] {claim.id(), one.getKey(), one.getValue()})));
    page(papers, claims).write(folder.resolve(FILE));
  }

  static String tally(List<Claim> claims) {
    return "Of "
        + claims.size()
        + " claims: "
        + Stream.of(ClaimVerdict.values())
            .map(
                verdict ->
                    verdict.label()
                        + " "
                        + claims.stream().filter(claim -> claim.verdict() == verdict).count())
            .collect(Collectors.joining(", "))
        + ".";
  }

  private static HtmlPage page(List<PaperResult> papers, List<Claim> claims) {
    HtmlPage report = new HtmlPage("Published epidemic studies, redone with Lagwise");
    report.paragraph(tally(claims), " ", RULES);
    report.paragraph(
        "We had only the text of each paper, so a figure is compared only as far as the text",
        " describes it. A setting that a paper omits is marked as our choice. No model was changed",
        " to match a result. The claims are also in ",
        Inline.link(CLAIMS, CLAIMS),
        ", and their numbers unrounded in ",
        Inline.link(VALUES, VALUES),
        ".");
    for (PaperResult paper : papers) {
      report.heading(paper.name() + ": " + paper.title());
      report.paragraph(paper.source()).list(paper.findings());
      paper.skipped().forEach(warning -> report.paragraph(Inline.strong("Skipped: "), warning));
      report.paragraph(
          tally(paper.claims()),
          " ",
          Inline.link("See the claims and " + paper.figures() + " figures", paper.name() + ".html"),
          ".");
    }
    return report;
  }

  private static void writeTable(Path file, List<String> header, Stream<Object[]> rows) {
    try (Output output = Output.file(file)) {
      TableWriter writer = TableWriter.csv(output, header);
      rows.forEachOrdered(writer::row);
      writer.finish();
    }
  }
}
