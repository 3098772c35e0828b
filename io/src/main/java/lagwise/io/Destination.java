package lagwise.io;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The file that writing to a path affects, after following symbolic links. It need not exist. */
record Destination(Path path) {
  private static final int MAX_LINKS = 40;

  static Destination of(Path given) throws IOException {
    Destination end = new Destination(given.toAbsolutePath());
    for (int links = 0; !end.isDescriptor() && Files.isSymbolicLink(end.path); links++) {
      if (links == MAX_LINKS) {
        throw new FileSystemException(given.toString(), null, "its symbolic links form a loop");
      }
      end = new Destination(end.path.resolveSibling(Files.readSymbolicLink(end.path)));
    }
    return end;
  }

  /** A descriptor may lead to a file that the shell has open, which must not be replaced. */
  boolean isDescriptor() {
    return path.startsWith("/dev/fd") || path.startsWith("/proc/self/fd");
  }

  /** Whether writing makes a new file here. Descriptors, devices and pipes are added to instead. */
  boolean isReplaced() {
    return !isDescriptor() && (Files.isRegularFile(path) || !Files.exists(path));
  }

  /** Whether both are one plain file, or will be once it is made. */
  boolean isSameFile(Destination other) throws IOException {
    if (Files.exists(path) || Files.exists(other.path)) {
      return Files.isRegularFile(path)
          && Files.exists(other.path)
          && Files.isSameFile(path, other.path);
    }
    return path.endsWith(other.path.getFileName())
        && Files.isSameFile(path.resolveSibling("."), other.path.resolveSibling("."));
  }
}
