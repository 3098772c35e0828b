package lagwise.solver.spi.run;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Hands batches to the worker threads, and merges their results in member order. The number of
 * batches in flight is bounded, so memory is bounded however slow one member is.
 */
final class BatchScheduler<P> {
  /** A batch with the reducer's workspace. */
  static final class Task<P> {
    final Batch batch;
    final P part;
    boolean reduced;

    Task(Batch batch, P part) {
      this.batch = batch;
      this.part = part;
    }
  }

  private final MemberSource source;
  private final Reducer<P> reducer;
  private final Supplier<Batch> batches;
  private final int limit;
  private final ArrayDeque<Task<P>> free = new ArrayDeque<>();
  private final ArrayDeque<Task<P>> inFlight = new ArrayDeque<>();
  private final Object claimLock = new Object();
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private final List<Thread> workers = new ArrayList<>();
  private final AtomicBoolean workersStarted = new AtomicBoolean();
  private int taken;
  private boolean merging;
  private long members;
  private long stiffMembers;
  private volatile boolean exhausted;

  BatchScheduler(MemberSource source, Reducer<P> reducer, Supplier<Batch> batches, int limit) {
    this.source = source;
    this.reducer = reducer;
    this.batches = batches;
    this.limit = limit;
  }

  /**
   * Runs the work on this thread, and on the other threads once it calls {@link #startWorkers}.
   * Rethrows the first exception of any thread.
   */
  void run(int threads, Runnable work) {
    for (int i = 1; i < threads; i++) {
      Thread thread = new Thread(() -> runCatching(work), "lagwise-" + i);
      thread.setDaemon(true);
      workers.add(thread);
    }
    runCatching(work);
    workers.forEach(this::join);
    Throwable thrown = failure.get();
    if (thrown instanceof Error error) {
      throw error;
    }
    if (thrown instanceof CancellationException) {
      Thread.currentThread().interrupt();
    }
    if (thrown instanceof RuntimeException exception) {
      throw exception;
    }
  }

  /** Starts the other threads, or as many as the heap allows for steppers of this size. */
  void startWorkers(long stepperBytes) {
    if (workersStarted.compareAndSet(false, true)) {
      int threads = HeapBudget.threadsWithSteppers(threads(), stepperBytes);
      workers.subList(threads - 1, workers.size()).clear();
      workers.forEach(Thread::start);
    }
  }

  /** Returns whether threads are yet to start, and large steppers might not fit them all. */
  boolean isShortOfHeap() {
    return !workersStarted.get() && HeapBudget.isShort(threads());
  }

  int threads() {
    return 1 + workers.size();
  }

  long members() {
    return members;
  }

  synchronized long stiffMembers() {
    return stiffMembers;
  }

  boolean isExhausted() {
    return exhausted;
  }

  /** Returns whether the job has failed or is cancelled. An interrupt of the caller cancels it. */
  boolean isCancelled() {
    if (Thread.interrupted()) {
      cancel();
    }
    return failure.get() != null;
  }

  /** Returns the next batch, or null if there is none, or none without waiting. */
  @Nullable Task<P> claim(boolean mayWait) {
    Task<P> task = reserve(mayWait);
    if (task == null) {
      return null;
    }
    synchronized (claimLock) {
      exhausted = exhausted || !task.batch.claim(source, members);
      synchronized (this) {
        if (exhausted) {
          notifyAll();
          return null;
        }
        task.reduced = false;
        inFlight.addLast(task);
      }
      members += task.batch.size();
    }
    source.complete(task.batch);
    return task;
  }

  /** Takes back a finished batch, and merges all that are now in order unless another thread is. */
  void deliver(Task<P> task) {
    reducer.reduce(task.batch, task.part);
    synchronized (this) {
      task.reduced = true;
      stiffMembers += task.batch.stiffMembers();
      if (merging) {
        return;
      }
      merging = true;
    }
    for (Task<P> next = nextToMerge(null); next != null; next = nextToMerge(next)) {
      reducer.merge(next.batch, next.part);
    }
  }

  private synchronized @Nullable Task<P> nextToMerge(@Nullable Task<P> merged) {
    if (merged != null) {
      free.addLast(merged);
      taken--;
      notifyAll();
    }
    merging = !inFlight.isEmpty() && inFlight.getFirst().reduced && failure.get() == null;
    return merging ? inFlight.removeFirst() : null;
  }

  private synchronized @Nullable Task<P> reserve(boolean mayWait) {
    while (taken >= limit && mayWait && !exhausted && failure.get() == null) {
      try {
        wait();
      } catch (InterruptedException e) {
        cancel();
      }
    }
    if (taken >= limit || exhausted) {
      return null;
    }
    taken++;
    return free.isEmpty() ? new Task<>(batches.get(), reducer.newPart()) : free.removeLast();
  }

  private void runCatching(Runnable work) {
    try {
      work.run();
    } catch (RuntimeException | Error thrown) {
      fail(thrown);
    }
  }

  private void join(Thread thread) {
    while (thread.isAlive()) {
      try {
        thread.join();
      } catch (InterruptedException e) {
        cancel();
      }
    }
  }

  private void cancel() {
    fail(new CancellationException("the run was interrupted"));
  }

  private synchronized void fail(Throwable thrown) {
    failure.compareAndSet(null, thrown);
    notifyAll();
  }
}
