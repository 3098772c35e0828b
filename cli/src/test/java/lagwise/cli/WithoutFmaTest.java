package lagwise.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import lagwise.kernel.spi.expr.Processor;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs a JVM that is told that its processor has no fused multiply-add. */
@Tag("slow")
class WithoutFmaTest {
  private static final Map<String, DoubleUnaryOperator> FUNCTIONS =
      Map.of(
          "e", StrictMath::exp,
          "l", x -> StrictMath.log(Math.abs(x)),
          "p", x -> StrictMath.pow(Math.abs(x), 97.3),
          "s", x -> StrictMath.sin(x * 1000),
          "c", x -> StrictMath.cos(x * 1000));

  @TempDir Path folder;

  @Test
  void nothingEmulatesItAndFunctionsStayWithinTwoUlp() throws Exception {
    assumeTrue(Processor.vmOption("UseFMA").isPresent(), "this JVM has no such flag");
    Files.writeString(
        folder.resolve("m.dde"),
        """
        param x = 1
        y' = -y(t - 1)
        init y = 1
        output e = exp(x), l = log(abs(x)), p = abs(x)^97.3, s = sin(x*1000), c = cos(x*1000)
        """);
    String compiled =
        run("ensemble m.dde --vary x=-700..700 --members 1000 --at 3 --each -o m.csv");
    // Java emulates it with BigDecimal, whose methods the JIT compiles if they are called often.
    assertThat(compiled).contains("lagwise.solver").doesNotContain("BigDecimal::multiply");

    Run table = new Run(0, Files.readString(folder.resolve("m.csv")), "");
    double[] x = table.numbers("x");
    assertThat(x).hasSize(1000);
    assertThat(table.numbers("y")[0]).isCloseTo(-1.0 / 6, within(1e-6));
    FUNCTIONS.forEach(
        (name, function) -> {
          double[] values = table.numbers(name);
          for (int i = 0; i < x.length; i++) {
            double expected = function.applyAsDouble(x[i]);
            assertThat(values[i]).as(name).isCloseTo(expected, within(2 * Math.ulp(expected)));
          }
        });
  }

  private String run(String line) throws Exception {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:-UseFMA", "-XX:+PrintCompilation", "-XX:TieredStopAtLevel=1"));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    command.addAll(List.of(line.split(" ", -1)));
    Path log = folder.resolve("log");
    ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
    assertThat(builder.redirectErrorStream(true).redirectOutput(log.toFile()).start().waitFor())
        .isZero();
    return Files.readString(log);
  }
}
