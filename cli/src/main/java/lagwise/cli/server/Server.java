package lagwise.cli.server;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import lagwise.cli.console.Console;
import lagwise.cli.console.Exit;
import lagwise.cli.console.Json;
import org.jspecify.annotations.Nullable;

/**
 * Answers requests one at a time. One thread reads them, so that it can see a request to cancel,
 * another runs them, and the caller's sends the progress.
 */
public final class Server {
  private static final int TICK_MILLIS = 100;
  private static final int TICKS_A_SECOND = 1000 / TICK_MILLIS;

  /** A cancelled job that runs on for so long is stopped by ending the process. */
  private static final int MAX_TICKS_TO_STOP = 10 * TICKS_A_SECOND;

  /** Ends the server, for a client whose forks keep the input open. */
  private static final String END = "null";

  private static final int BUFFER_BYTES = 1 << 16;
  private static final int BAR_WIDTH = 20;

  private final DataInputStream in;
  private final OutputStream out;
  private final Session session;
  private final BlockingQueue<Frame> requests = new LinkedBlockingQueue<>();
  private final CountDownLatch ended = new CountDownLatch(1);
  private final Thread worker = daemon(this::answerRequests, "lagwise-requests");
  private boolean isBusy;
  private int busyTicks;

  /** The tick at which the current job was cancelled, or -1. */
  private int cancelledAt;

  public Server(Commands commands, InputStream in, OutputStream out) {
    this.in = new DataInputStream(new BufferedInputStream(in, BUFFER_BYTES));
    this.out = new BufferedOutputStream(out, BUFFER_BYTES);
    session = new Session(commands);
  }

  /**
   * Runs {@code lagwise serve}, which lasts until its input or its parent process ends, or {@code
   * lagwise serve --list}, which prints the {@link Catalogue}.
   */
  public static int run(Commands commands, Console console, String... arguments) {
    if (List.of(arguments).equals(List.of("--list"))) {
      return console.print(Json.text(Catalogue.of(commands)));
    }
    if (arguments.length > 0 || console.outIsTerminal()) {
      console.printError("lagwise: serve is started by the Python and R packages");
      return Exit.BAD_INPUT;
    }
    // A library that prints must not break a frame.
    System.setOut(System.err);
    return new Server(commands, System.in, new FileOutputStream(FileDescriptor.out)).serve();
  }

  public int serve() {
    // A fork of the parent may keep the input open, so the parent itself is watched too.
    long parent = parentId();
    worker.start();
    daemon(this::readRequests, "lagwise-input").start();
    try {
      for (long tick = 1; !ended.await(TICK_MILLIS, MILLISECONDS); tick++) {
        if (!reportProgress() || (tick % TICKS_A_SECOND == 0 && parentId() != parent)) {
          break;
        }
      }
      // This lets a job remove its temporary files.
      worker.interrupt();
      worker.join(5 * TICK_MILLIS);
      return Exit.DONE;
    } catch (InterruptedException | IOException stopped) {
      return Exit.FAILED;
    }
  }

  private void readRequests() throws IOException {
    for (Frame frame = Frame.read(in); !frame.json().equals(END); frame = Frame.read(in)) {
      synchronized (this) {
        if (!frame.json().isEmpty()) {
          isBusy = true;
          busyTicks = 0;
          cancelledAt = -1;
          requests.add(frame);
        } else if (isBusy && cancelledAt < 0) {
          cancelledAt = busyTicks;
        }
      }
    }
  }

  private void answerRequests() throws IOException {
    while (ended.getCount() > 0) {
      Frame request = nextRequest();
      if (request != null) {
        Frame reply = session.answer(request);
        synchronized (this) {
          isBusy = false;
          // An interrupt that came too late for this job must not stop the next.
          Thread.interrupted();
          reply.write(out);
        }
      }
    }
  }

  /** Returns null if interrupted. A job that is cancelled before it starts is interrupted again. */
  private @Nullable Frame nextRequest() {
    try {
      return requests.take();
    } catch (InterruptedException early) {
      return null;
    }
  }

  /**
   * Sends a frame during a job even if there is no progress to show, since a client acts on Ctrl-C
   * only between frames. Returns false if a cancelled job does not stop.
   */
  private synchronized boolean reportProgress() throws IOException {
    if (!isBusy) {
      return true;
    }
    busyTicks++;
    if (cancelledAt >= 0) {
      worker.interrupt();
    }
    String line = busyTicks < TICKS_A_SECOND ? "" : progressLine(session.status());
    new Frame(Json.compact(Map.of("progress", line)), List.of()).write(out);
    return cancelledAt < 0 || busyTicks - cancelledAt < MAX_TICKS_TO_STOP;
  }

  private String progressLine(Console.Status status) {
    if (Double.isNaN(status.fraction())) {
      String work = status.line().isEmpty() ? "working" : status.line();
      return String.format(Locale.ROOT, "%s, %d s", work, busyTicks / TICKS_A_SECOND);
    }
    int filled = (int) (BAR_WIDTH * status.fraction());
    return "[" + "#".repeat(filled) + " ".repeat(BAR_WIDTH - filled) + "] " + status.line();
  }

  private static long parentId() {
    return ProcessHandle.current().parent().map(ProcessHandle::pid).orElse(-1L);
  }

  private interface Loop {
    void run() throws IOException;
  }

  /** Returns a thread whose end, for any reason, ends the server. */
  private Thread daemon(Loop loop, String name) {
    Thread thread =
        new Thread(
            () -> {
              try {
                loop.run();
              } catch (IOException closed) {
                // The client has gone, so there is nobody to tell.
              } finally {
                ended.countDown();
              }
            },
            name);
    thread.setDaemon(true);
    return thread;
  }
}
