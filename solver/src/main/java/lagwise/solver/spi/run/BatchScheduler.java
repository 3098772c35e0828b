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
  static final class Load<P> {
    final Batch batch;
    final P part;
    boolean reduced;

    Load(Batch batch, P part) {
      this.batch = batch;
      this.part = part;
    }
  }

  private final MemberSource source;
  private final Reducer<P> reducer;
  private final Supplier<Batch> batches;
  private final int limit;
  private final ArrayDeque<Load<P>> free = new ArrayDeque<>();
  private final ArrayDeque<Load<P>> underWay = new ArrayDeque<>();
  private final Object claiming = new Object();
  private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
  private final List<Thread> others = new ArrayList<>();
  private final AtomicBoolean recruited = new AtomicBoolean();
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
   * Runs the work on this thread, and on the other threads once it calls {@link #recruit}. Rethrows
   * the first exception of any thread.
   */
  void run(int threads, Runnable work) {
    for (int i = 1; i < threads; i++) {
      Thread thread = new Thread(() -> guarded(work), "lagwise-" + i);
      thread.setDaemon(true);
      others.add(thread);
    }
    guarded(work);
    others.forEach(this::join);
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
  void recruit(long stepperBytes) {
    if (recruited.compareAndSet(false, true)) {
      int threads = HeapBudget.threadsWithSteppers(threads(), stepperBytes);
      others.subList(threads - 1, others.size()).clear();
      others.forEach(Thread::start);
    }
  }

  /** Returns whether threads are yet to start, and large steppers might not fit them all. */
  boolean isShortOfHeap() {
    return !recruited.get() && HeapBudget.isShort(threads());
  }

  int threads() {
    return 1 + others.size();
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
  boolean isAbandoned() {
    if (Thread.interrupted()) {
      cancel();
    }
    return failure.get() != null;
  }

  /** Returns the next batch, or null if there is none, or none without waiting. */
  @Nullable Load<P> claim(boolean mayWait) {
    Load<P> load = reserve(mayWait);
    if (load == null) {
      return null;
    }
    synchronized (claiming) {
      exhausted = exhausted || !load.batch.claim(source, members);
      synchronized (this) {
        if (exhausted) {
          notifyAll();
          return null;
        }
        load.reduced = false;
        underWay.addLast(load);
      }
      members += load.batch.size();
    }
    source.complete(load.batch);
    return load;
  }

  /** Takes back a finished batch, and merges all that are now in order unless another thread is. */
  void deliver(Load<P> load) {
    reducer.reduce(load.batch, load.part);
    synchronized (this) {
      load.reduced = true;
      stiffMembers += load.batch.stiffMembers();
      if (merging) {
        return;
      }
      merging = true;
    }
    for (Load<P> next = nextToMerge(null); next != null; next = nextToMerge(next)) {
      reducer.merge(next.batch, next.part);
    }
  }

  private synchronized @Nullable Load<P> nextToMerge(@Nullable Load<P> merged) {
    if (merged != null) {
      free.addLast(merged);
      taken--;
      notifyAll();
    }
    merging = !underWay.isEmpty() && underWay.getFirst().reduced && failure.get() == null;
    return merging ? underWay.removeFirst() : null;
  }

  private synchronized @Nullable Load<P> reserve(boolean mayWait) {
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
    return free.isEmpty() ? new Load<>(batches.get(), reducer.newPart()) : free.removeLast();
  }

  private void guarded(Runnable work) {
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
