package lagwise.cli.papers;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import lagwise.cli.papers.PaperResult.Verdict;
import lagwise.diagnostics.text.MessageFormats;
import lagwise.models.Model;
import lagwise.solver.ComputationException;

/** One paper's page: its findings, its figures, its claims and its model. */
record PaperReport(HtmlPage page, Path folder) {
  private static final int TABLE_DIGITS = 9;

  static void write(PaperResult paper, List<EvaluatedBlock> blocks, Model model, Path folder) {
    HtmlPage page = new HtmlPage(paper.name() + ": " + paper.title());
    page.paragraph(paper.source(), " ", Inline.link("Back to the index", ReportIndex.FILE), ".");
    page.list(paper.findings());
    paper.skipped().forEach(warning -> page.paragraph(Inline.strong("Skipped: "), warning));
    page.paragraph(
        "The figures come first, then the claims, the commands behind those, and the model. Each",
        " figure is the file that the last command under it wrote, run in this report's folder.");
    PaperReport writer = new PaperReport(page, folder);
    blocks.forEach(writer::add);
    writer.addClaims(paper);
    page.heading("The model, and how we read the paper").code(model.text());
    page.write(folder.resolve(paper.name() + ".html"));
  }

  private void add(EvaluatedBlock evaluated) {
    switch (evaluated.block().kind()) {
      case HEADING -> page.heading(evaluated.block().name());
      case TEXT -> page.paragraph(evaluated.fill(evaluated.block().name()));
      case FIGURE -> addFigure(evaluated);
      case TABLE -> addTable(evaluated);
      default -> {}
    }
  }

  private void addFigure(EvaluatedBlock evaluated) {
    String svg;
    try {
      svg = Files.readString(folder.resolve(evaluated.name() + ".svg"));
    } catch (IOException e) {
      throw new ComputationException("cannot read the figure " + evaluated.name() + " back: " + e);
    }
    page.image(svg, evaluated.text("caption"), caption(evaluated));
    page.code(String.join("\n", evaluated.commands()));
  }

  private void addTable(EvaluatedBlock evaluated) {
    CommandTable table = evaluated.table();
    page.paragraph(caption(evaluated));
    var rows = table.rows().stream().map(row -> row.stream().map(PaperReport::cell).toList());
    page.table(table.header(), rows.toList());
    page.code(String.join("\n", evaluated.commands()));
  }

  private static Object cell(String text) {
    return CommandTable.isNumber(text)
        ? Double.valueOf(MessageFormats.rounded(Double.parseDouble(text), TABLE_DIGITS))
        : text;
  }

  private static Object[] caption(EvaluatedBlock evaluated) {
    String where = evaluated.text("where");
    List<Object> parts = new ArrayList<>();
    parts.add(where.isEmpty() ? "" : Inline.strong(where + ". "));
    parts.add(evaluated.text("caption") + " Data: ");
    parts.add(Inline.link(evaluated.name() + ".csv", evaluated.name() + ".csv"));
    for (String file : evaluated.block().all("read")) {
      parts.addAll(List.of(", ", Inline.link(file, file)));
    }
    return parts.toArray();
  }

  private void addClaims(PaperResult paper) {
    page.heading("Claims").paragraph(ReportIndex.tally(paper.claims()), " ", ReportIndex.RULES);
    List<String> header = List.of("No.", "Claim", "Paper", "Lagwise", "Verdict", "Remarks");
    page.table(header, paper.claims().stream().map(PaperReport::cells).toList());
    page.heading("How each verdict was reached");
    page.paragraph(
        Inline.code("take"),
        " names numbers in the last command's table, and ",
        Inline.code("let"),
        " computes with them and the parameters. A claim is reproduced if every ",
        Inline.code("agrees"),
        " and ",
        Inline.code("holds"),
        " is true.");
    for (EvaluatedBlock claim : paper.claims()) {
      String heading = "# " + claim.name() + ": " + claim.text("says");
      page.code(heading + "\n" + String.join("\n", claim.transcript()));
    }
  }

  private static List<?> cells(EvaluatedBlock claim) {
    String verdict = claim.verdict().label();
    return List.of(
        claim.block().name(),
        claim.text("where") + ": " + claim.text("says"),
        claim.printed(),
        claim.text("computed"),
        claim.verdict() == Verdict.DIFFERS ? Inline.strong(verdict) : verdict,
        claim.remarks());
  }
}
