package lagwise.bench;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Describes where a benchmark ran. */
final class Machine {
  private Machine() {}

  static String describe() {
    String cores = Runtime.getRuntime().availableProcessors() + " cores";
    return String.join("; ", processor(), cores, System.getProperty("os.name"));
  }

  static String describeJdk() {
    Stream<String> flags =
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
            .filter(flag -> flag.startsWith("-XX:UseAVX") || flag.startsWith("-XX:MaxVectorSize"));
    return Stream.concat(
            Stream.of(System.getProperty("java.vendor"), System.getProperty("java.version")), flags)
        .collect(Collectors.joining(" "));
  }

  private static String processor() {
    String fallback =
        Objects.requireNonNullElse(
            System.getenv("PROCESSOR_IDENTIFIER"), System.getProperty("os.arch"));
    try (Stream<String> lines = Files.lines(Path.of("/proc/cpuinfo"))) {
      return lines
          .filter(line -> line.startsWith("model name"))
          .map(line -> line.substring(line.indexOf(':') + 1).strip())
          .findFirst()
          .orElse(fallback);
    } catch (IOException notLinux) {
      return fallback;
    }
  }
}
