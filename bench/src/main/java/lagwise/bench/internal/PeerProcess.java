package lagwise.bench.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import lagwise.diagnostics.text.UserText;

/**
 * One run of a peer's command.
 *
 * @param status empty if it was ended for taking too long
 * @param printedSeconds what it gave in a line {@code seconds=S}, or NaN
 * @param lastWords the end of what else it printed
 */
record PeerProcess(OptionalInt status, double seconds, double printedSeconds, String lastWords) {
  private static final Pattern SECONDS =
      Pattern.compile("seconds *= *(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?");
  private static final int MAX_LINE_LENGTH = 160;

  /** A process that the peer left behind may keep its output open. */
  private static final int MILLISECONDS_TO_DRAIN = 1000;

  static PeerProcess run(ProcessBuilder builder, double timeout) throws IOException {
    long start = System.nanoTime();
    Process process = builder.redirectErrorStream(true).start();
    try {
      process.getOutputStream().close();
      Listener listener = new Listener(process);
      Thread reader = new Thread(listener, "peer output");
      reader.setDaemon(true);
      reader.start();
      if (!process.waitFor((long) (timeout * 1e9), TimeUnit.NANOSECONDS)) {
        return new PeerProcess(OptionalInt.empty(), timeout, Double.NaN, "");
      }
      double seconds = (System.nanoTime() - start) * 1e-9;
      reader.join(MILLISECONDS_TO_DRAIN);
      String words = UserText.withoutControls((listener.previous + " " + listener.last).strip());
      return new PeerProcess(OptionalInt.of(process.exitValue()), seconds, listener.seconds, words);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("the benchmark was interrupted");
    } finally {
      if (process.isAlive()) {
        List<ProcessHandle> descendants = process.descendants().toList();
        process.toHandle().destroyForcibly();
        descendants.forEach(ProcessHandle::destroyForcibly);
      }
    }
  }

  /** Reads any amount of output, and keeps only the time and the start of the last two lines. */
  private static final class Listener implements Runnable {
    private final Process process;
    private final StringBuilder line = new StringBuilder();
    private volatile double seconds = Double.NaN;
    private volatile String previous = "";
    private volatile String last = "";

    Listener(Process process) {
      this.process = process;
    }

    @Override
    public void run() {
      char[] buffer = new char[8192];
      try (Reader in = new InputStreamReader(process.getInputStream(), UTF_8)) {
        for (int count; (count = in.read(buffer)) >= 0; ) {
          for (int i = 0; i < count; i++) {
            if (buffer[i] == '\n' || buffer[i] == '\r') {
              endLine();
            } else if (line.length() < MAX_LINE_LENGTH) {
              line.append(buffer[i]);
            }
          }
        }
      } catch (IOException closed) {
        // The process was ended, which its status says.
      }
      endLine();
    }

    private void endLine() {
      String text = line.toString().strip();
      line.setLength(0);
      Matcher time = SECONDS.matcher(text);
      if (time.matches()) {
        seconds = Double.parseDouble(text.substring(time.start(1)));
      } else if (!text.isEmpty()) {
        previous = last;
        last = text;
      }
    }
  }
}
