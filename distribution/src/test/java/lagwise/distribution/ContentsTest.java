package lagwise.distribution;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.lang.module.ModuleFinder;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the zip archive and the library jars hold. */
class ContentsTest {
  private static final Path ROOT = Path.of(System.getProperty("lagwise.root"));
  private static final Path ZIP = Path.of(System.getProperty("lagwise.archive") + ".zip");
  private static final String VERSION = System.getProperty("lagwise.version");

  @Test
  void everyBundledLibraryIsCreditedWithItsOwnNotices() throws IOException {
    try (FileSystem zip = FileSystems.newFileSystem(ZIP)) {
      Path top = zip.getPath("lagwise-" + VERSION);
      assertThat(Files.readString(top.resolve("LICENSE"))).contains("Apache License");
      assertThat(Files.readString(top.resolve("licenses/asm/LICENSE.txt"))).contains("INRIA");
      List<Path> libraries = bundledLibraries();
      assertThat(libraries).isNotEmpty();
      for (Path jar : libraries) {
        String artifact = jar.getParent().getParent().getFileName().toString();
        assertThat(Files.readString(top.resolve("licenses/README.md")))
            .as("the list in distribution/src/main/archive/licenses")
            .contains("`" + artifact + "`");
        for (String name : entries(jar)) {
          if (name.matches("META-INF/[^/]*(LICENSE|NOTICE)[^/]*")) {
            assertThat(top.resolve("licenses/" + artifact + "/" + name)).exists();
          }
        }
      }
    }
  }

  @Test
  void theJarAloneCarriesAsmsLicence() throws IOException {
    try (FileSystem jar = FileSystems.newFileSystem(Path.of(System.getProperty("lagwise.jar")))) {
      assertThat(Files.readString(jar.getPath("META-INF/ASM-LICENSE.txt"))).contains("INRIA");
    }
  }

  @Test
  void theWindowsLauncherHasWindowsLineEndsAndTheSharedFlags() throws IOException {
    try (FileSystem zip = FileSystems.newFileSystem(ZIP)) {
      assertThat(Files.readString(zip.getPath("lagwise-" + VERSION, "bin/lagwise.cmd")))
          .contains("lib\\jvm.options")
          .doesNotContainPattern("[^\r]\n");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"solver", "models", "analysis", "io", "files", "validation", "bench"})
  void aLibraryHasItsModuleNameSourcesAndPublicJavadoc(String module) throws IOException {
    assumeTrue(System.getProperty("quick") == null, "a quick build makes no Javadoc");
    String base = ROOT.resolve(module + "/target/lagwise-" + module + "-" + VERSION).toString();
    assertThat(ModuleFinder.of(Path.of(base + ".jar")).find("lagwise." + module)).isPresent();
    String folder = "lagwise/" + module + "/";
    assertThat(entries(Path.of(base + "-sources.jar"))).contains(folder + "package-info.java");
    assertThat(entries(Path.of(base + "-javadoc.jar")))
        .contains(folder + "package-summary.html")
        .noneMatch(name -> name.contains("/internal/"));
  }

  /** Returns the other projects' jars on the class path whose classes are in lagwise.jar. */
  private static List<Path> bundledLibraries() throws IOException {
    Set<String> bundled = Set.copyOf(entries(Path.of(System.getProperty("lagwise.jar"))));
    List<Path> libraries = new ArrayList<>();
    for (String part : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      Path jar = Path.of(part);
      if (part.endsWith(".jar")
          && !jar.getFileName().toString().startsWith("lagwise")
          && entries(jar).stream()
              .anyMatch(name -> name.endsWith(".class") && bundled.contains(name))) {
        libraries.add(jar);
      }
    }
    return libraries;
  }

  private static List<String> entries(Path jar) throws IOException {
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      return zip.stream().map(ZipEntry::getName).toList();
    }
  }
}
