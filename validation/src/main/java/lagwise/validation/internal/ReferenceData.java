package lagwise.validation.internal;

import java.io.IOException;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.Objects;
import java.util.function.Function;
import lagwise.solver.ComputationException;

/** The files of {@code reference-data}, as they are packaged. */
public final class ReferenceData {
  private static final String BUILT_IN = "/lagwise/reference";

  private ReferenceData() {}

  /** Applies a function to the folder of reference data. In a jar, it is open only meanwhile. */
  public static <T> T use(Function<Path, T> work) {
    URL url = Objects.requireNonNull(ReferenceData.class.getResource(BUILT_IN), BUILT_IN);
    try {
      if (!(url.openConnection() instanceof JarURLConnection connection)) {
        return work.apply(Path.of(url.toURI()));
      }
      try (FileSystem jar =
          FileSystems.newFileSystem(Path.of(connection.getJarFileURL().toURI()))) {
        return work.apply(jar.getPath(BUILT_IN));
      }
    } catch (IOException | URISyntaxException e) {
      throw new ComputationException("cannot read the built-in reference data: " + e.getMessage());
    }
  }
}
