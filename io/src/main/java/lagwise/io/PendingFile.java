package lagwise.io;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;

/** A temporary file beside its target, which either replaces the target or is removed. */
final class PendingFile {
  private static final Object EXIT_LOCK = new Object();
  private static boolean isExiting;

  final Path target;
  private final Predicate<PendingFile> defer;
  private final Path temporary;
  private final FileChannel channel;
  private final Thread onExit = new Thread(this::removeAtExit, "lagwise-output-cleanup");
  private boolean isDeferred;

  PendingFile(Path target, Predicate<PendingFile> defer) throws IOException {
    this.defer = defer;
    this.target = target;
    String unique = Long.toHexString(ThreadLocalRandom.current().nextLong());
    temporary = target.resolveSibling(".lagwise-" + unique + ".tmp");
    // Not createTempFile, whose files only their owner can read.
    channel = FileChannel.open(temporary, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
    try {
      Runtime.getRuntime().addShutdownHook(onExit);
    } catch (IllegalStateException exiting) {
      close();
      throw new IOException("the program is stopping", exiting);
    }
    keepPermissions();
  }

  private void keepPermissions() {
    PosixFileAttributeView old = Files.getFileAttributeView(target, PosixFileAttributeView.class);
    try {
      if (old != null && Files.exists(target)) {
        Files.setPosixFilePermissions(temporary, old.readAttributes().permissions());
      }
    } catch (IOException ignored) {
      // Some mounted file systems have no permissions to set.
    }
  }

  OutputStream stream() {
    return Channels.newOutputStream(channel);
  }

  /** Ends the writing and replaces the target, unless {@code defer} takes the file over. */
  void commit() throws IOException {
    if (channel.isOpen()) {
      channel.close();
      isDeferred = defer.test(this);
      if (!isDeferred) {
        replaceTarget();
      }
    }
  }

  /** Removes the temporary file, unless its commit was deferred. */
  void close() throws IOException {
    if (!isDeferred) {
      release();
    }
  }

  /** Replaces all the targets, or none if the program has begun to stop, and releases the files. */
  static void finishAll(List<PendingFile> files, boolean replace) {
    OutputException failure = null;
    synchronized (EXIT_LOCK) {
      for (PendingFile file : files) {
        try {
          try {
            if (replace && !isExiting) {
              file.replaceTarget();
            }
          } finally {
            file.release();
          }
        } catch (IOException e) {
          String message = "cannot write " + file.target + ": " + e.getMessage();
          failure = new OutputException(OutputException.Kind.OTHER, message, e);
        }
      }
    }
    if (failure != null) {
      throw failure;
    }
  }

  private void replaceTarget() throws IOException {
    Files.move(temporary, target, StandardCopyOption.ATOMIC_MOVE);
  }

  private void release() throws IOException {
    try {
      channel.close();
    } finally {
      Files.deleteIfExists(temporary);
      try {
        Runtime.getRuntime().removeShutdownHook(onExit);
      } catch (IllegalStateException ignored) {
        // The program is stopping, and the hook finds nothing left to do.
      }
    }
  }

  private void removeAtExit() {
    synchronized (EXIT_LOCK) {
      isExiting = true;
    }
    try {
      Files.deleteIfExists(temporary);
    } catch (IOException ignored) {
      // Nobody is left to tell.
    }
  }
}
