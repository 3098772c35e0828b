package lagwise.cli;

import static lagwise.cli.ManualPage.ROOT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import lagwise.cli.ManualPage.Block;
import lagwise.cli.SampleRunner.Printed;
import lagwise.kernel.spi.expr.Processor;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Runs every sample of the README and the manual, each page in a folder of its own, and compares
 * the output and pictures that the page shows. Under {@code docs/refresh} it writes them instead.
 */
class DocsTest {
  /** The file names of the pages to write, or {@code all}. */
  private static final String REFRESH = System.getenv().getOrDefault("LAGWISE_REFRESH", "");

  private static final String REMEDY = "; if the change is meant, run docs/refresh";

  @Tag("slow")
  @TestFactory
  Stream<DynamicTest> everyPageShowsWhatItsSamplesGive(@TempDir Path scratch) throws IOException {
    return ManualPage.files().stream()
        .filter(file -> REFRESH.isEmpty() || isToRefresh(file))
        .map(
            file ->
                dynamicTest(
                    file.getFileName().toString(),
                    () ->
                        check(ManualPage.read(file), Files.createTempDirectory(scratch, "page"))));
  }

  @Test
  void aStaleFigureIsReplacedAndAFailureIsShown(@TempDir Path folder) throws Exception {
    // By the method of steps, y(2) is -1/2.
    String page =
        """
        ```dde decay.dde
        y' = -y(t - 1); init y = 1
        ```
        ```sh
        lagwise solve decay.dde --at 2
        exit 3
        ```
        ```output
        %s```
        """;
    ManualPage stale = new ManualPage(folder.resolve("page.md"), page.formatted("2  -0.6\n"));
    assertThat(withFreshOutput(stale, new SampleRunner(folder)))
        .isEqualToIgnoringWhitespace(page.formatted("t y 2 -0.5 [exit status 3]"));
  }

  /** The saved speed is made up, so that the verdict does not depend on this machine's. */
  @ParameterizedTest
  @CsvSource({"1, 1e-6, 0 0", "1.01, 1e15, 1 1"})
  @Tag("slow")
  void theWorkflowFailsOnDriftAndOnASlowdown(
      String tau, String speed, String statuses, @TempDir Path folder) throws Exception {
    List<Block> blocks = ManualPage.read(ROOT.resolve("docs/regression.md")).blocks();
    SampleRunner runner = new SampleRunner(folder);
    runner.save(blocks.get(0));
    runner.run(blocks.get(1));
    Files.writeString(
        folder.resolve("model.dde"), blocks.get(0).text().replace("tau = 1", "tau = " + tau));
    Files.writeString(
        folder.resolve("speed.csv"),
        "method,rtol,atol,step,members_per_second,machine,jdk\ndp5,1e-6,1e-9,," + speed + ",,\n");
    String found =
        Pattern.compile("run: lagwise (.*)")
            .matcher(blocks.get(blocks.size() - 1).text())
            .results()
            .map(step -> "" + Run.in(folder, step.group(1)).status())
            .collect(Collectors.joining(" "));
    assertThat(found).isEqualTo(statuses);
    assertThat(folder.resolve("drift.xml")).content().contains("<testcase");
  }

  @Test
  void everyPictureIsShownOnce() throws IOException {
    List<String> shown = new ArrayList<>();
    for (Path file : ManualPage.files()) {
      shown.addAll(ManualPage.read(file).pictures());
    }
    try (Stream<Path> files = Files.list(ManualPicture.FOLDER)) {
      assertThat(files.map(file -> file.getFileName().toString()))
          .containsExactlyInAnyOrderElementsOf(shown);
    }
  }

  @Test
  void everyLinkLeadsSomewhere() throws IOException {
    for (Path file : ManualPage.files()) {
      for (String link : ManualPage.read(file).links()) {
        String[] parts = link.split("#", -1);
        Path target = parts[0].isEmpty() ? file : file.resolveSibling(parts[0]);
        assertThat(target).as("%s in %s", link, file).exists();
        if (parts.length > 1) {
          assertThat(ManualPage.read(target).anchors())
              .as("%s in %s", link, file)
              .contains(parts[1]);
        }
      }
    }
  }

  static void copyExamples(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(ROOT.resolve("examples"))) {
      for (Path file : files.toList()) {
        Files.copy(file, folder.resolve(ROOT.relativize(file)));
      }
    }
  }

  private static boolean isToRefresh(Path file) {
    return REFRESH.equals("all") || REFRESH.contains(file.getFileName().toString());
  }

  private static void check(ManualPage page, Path folder) throws Exception {
    // The tutorial promises to work in an empty folder.
    if (!page.file().endsWith("tutorial.md")) {
      copyExamples(folder);
    }
    SampleRunner runner = new SampleRunner(folder);
    String fresh = withFreshOutput(page, runner);
    assertThat(runner.pictureSources().keySet())
        .as("the pictures that the commands of %s draw", page.file())
        .containsAll(page.pictures());
    assumeTrue(Processor.HAS_FMA, "without fused multiply-add, last digits are not the manual's");
    if (isToRefresh(page.file())) {
      Files.writeString(page.file(), fresh);
      for (String name : page.pictures()) {
        ManualPicture.named(name)
            .replaceBy(folder.resolve(name), runner.pictureSources().get(name));
      }
      return;
    }
    assertThat(page.text().lines().toList())
        .withFailMessage(() -> difference(page, fresh) + REMEDY)
        .isEqualTo(fresh.lines().toList());
    for (String name : page.pictures()) {
      assertThat(ManualPicture.named(name).isFrom(runner.pictureSources().get(name)))
          .withFailMessage(name + " was drawn by another command or from other results" + REMEDY)
          .isTrue();
    }
  }

  /** Returns the page's text, with each output block holding what the block before it printed. */
  private static String withFreshOutput(ManualPage page, SampleRunner runner) throws Exception {
    List<Block> blocks = page.blocks();
    for (Block block : blocks) {
      if (block.isFile()) {
        runner.save(block);
      }
    }
    StringBuilder fresh = new StringBuilder();
    int copied = 0;
    for (int i = 0; i < blocks.size(); i++) {
      Printed printed = runner.run(blocks.get(i));
      if (i + 1 < blocks.size() && blocks.get(i + 1).isOutput()) {
        Block output = blocks.get(i + 1);
        fresh.append(page.text(), copied, output.start()).append(shown(printed, output));
        copied = output.end();
      } else {
        assertThat(printed.failed())
            .withFailMessage("%s:%n%s%s", page.file(), blocks.get(i).text(), printed.text())
            .isFalse();
      }
    }
    return fresh.append(page.text().substring(copied)).toString();
  }

  private static String shown(Printed printed, Block output) {
    long most = output.label().isEmpty() ? Long.MAX_VALUE : Long.parseLong(output.label());
    String head =
        printed
            .text()
            .lines()
            .limit(most)
            .map(line -> line.stripTrailing() + "\n")
            .collect(Collectors.joining());
    if (printed.text().lines().count() <= most) {
      return head;
    }
    assertThat(printed.failed()).as("a failure must be shown whole:%n%s", printed.text()).isFalse();
    return head + "...\n";
  }

  private static String difference(ManualPage page, String fresh) {
    List<String> shown = page.text().lines().toList();
    List<String> printed = fresh.lines().toList();
    int line = 0;
    while (shown.get(line).equals(printed.get(line))) {
      line++;
    }
    return "%s:%d shows%n%s%nbut the sample prints%n%s%nthere"
        .formatted(page.file(), line + 1, shown.get(line), printed.get(line));
  }
}
