package lagwise.kernel.internal.codegen;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import lagwise.kernel.spi.KernelCompiler;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Interpreter;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.RecordOperator;
import lagwise.kernel.spi.expr.TableOperator;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Kernel;
import lagwise.kernel.spi.program.Program;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class KernelCompilerTest {
  private static final int LANES = Program.MAX_LANES;
  private static final int ROWS = 5;
  private static final double[] SPECIAL = {
    0, -0.0, 1, -1, 2, 0.5, -7, 1e300, 0x1p52 + 1, -1e-310, Double.NaN, Double.NEGATIVE_INFINITY
  };
  private static final Set<Op> BINARY =
      EnumSet.of(
          Op.ADD,
          Op.SUBTRACT,
          Op.MULTIPLY,
          Op.DIVIDE,
          Op.MIN,
          Op.MAX,
          Op.LESS,
          Op.LESS_OR_EQUAL,
          Op.EQUAL,
          Op.AND,
          Op.OR,
          Op.MOD,
          Op.POWER,
          Op.ATAN2);

  private final KernelCompiler compiler = new KernelCompiler();

  /** The programs overwrite rows that they read, and are long enough to be cut into parts. */
  @Property(seed = "2", tries = 60)
  void everyFormGivesTheInterpretersBits(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<Expr> rows = IntStream.range(0, ROWS).<Expr>mapToObj(KernelCompilerTest::row).toList();
    List<Expr> pool = expressions(random, rows);
    Program program = new Program();
    for (int row = 0; row < ROWS; row++) {
      program.set(row(row), pool.get(random.nextInt(pool.size())));
    }
    program.flag(pool.get(pool.size() - 1)).flag(pool.get(random.nextInt(pool.size())));
    assertInterpretersBits(program, rows, random);
  }

  /**
   * Elements read their neighbours and the rows that are overwritten, and two sums take them all.
   */
  @Tag("slow")
  @Property(seed = "3", tries = 8)
  void aRerolledProgramGivesTheInterpretersBits(@ForAll long seed) {
    int elements = 300;
    List<Expr> rows = IntStream.range(0, elements).<Expr>mapToObj(KernelCompilerTest::row).toList();
    Program program = new Program();
    Expr sum = Expr.number(0);
    Expr any = Expr.number(0);
    for (int i = 0; i < elements; i++) {
      List<Expr> near = List.of(rows.get(i), rows.get((i + 1) % elements), Expr.number(0.1 * i));
      List<Expr> pool = expressions(new SplittableRandom(seed), near);
      Expr value = pool.get(pool.size() - 1).plus(rows.get(i));
      program.set(row(i), value);
      sum = sum.plus(rows.get(i).abs().min(Expr.number(i)));
      any = any.or(value.above(Expr.number(1e200)));
    }
    program.set(row(0), sum).flag(any).flag(sum.above(Expr.number(7000)));
    assertThat(RerolledProgram.of(program)).isPresent();
    assertInterpretersBits(program, rows, new SplittableRandom(seed));
  }

  @Test
  void theCodeForAnArrayDoesNotGrowWithItsLength() {
    assertThat(templatesOfRing(20_000)).isEqualTo(templatesOfRing(1000)).isLessThan(5);
  }

  private static int templatesOfRing(int length) {
    Program program = new Program();
    for (int i = 0; i < length; i++) {
      Expr coupling = Expr.apply(Op.SIN, row((i + 1) % length).minus(row(i)));
      program.set(row(length + i), coupling.plus((double) i / length));
    }
    return RerolledProgram.of(program).orElseThrow().templates.size();
  }

  /** Each value is used twice, far apart, so the spills overflow the tile's scratch space. */
  @Test
  void spilledValuesGiveTheInterpretersBits() {
    List<Expr> rows = IntStream.range(0, ROWS).<Expr>mapToObj(KernelCompilerTest::row).toList();
    List<Expr> spilled =
        IntStream.range(0, 200)
            .mapToObj(i -> row(i % ROWS).abs().min(Expr.number(i)).plus(i))
            .toList();
    Expr sum = spilled.stream().reduce(Expr::plus).orElseThrow();
    Expr again = spilled.stream().reduce(sum, (total, value) -> total.times(0.5).minus(value));
    Program program = new Program();
    for (int row = 0; row < ROWS; row++) {
      program.set(row(row), row == ROWS - 1 ? again : spilled.get(row));
    }
    assertInterpretersBits(program.flag(sum.below(again)).flag(sum), rows, new SplittableRandom(3));
  }

  // After the entries 1, 2 and 3, x <- 10 x + entry holds those digits. The long one has parts.
  @ParameterizedTest
  @ValueSource(ints = {0, 400})
  void aProgramRunsOnceForEachEntry(int idleOperations) {
    Expr value = row(0).times(10).plus(new Variable(Variable.Kind.ENTRY, 1));
    for (int i = 0; i < idleOperations; i++) {
      value = value.negated();
    }
    Program program = new Program().set(row(0), value).forEachEntry(2);
    for (Kernel.Form form : forms()) {
      double[] tile = new double[Program.PADDING + LANES];
      Kernel kernel = compiler.kernel(program, LANES, KernelCompiler.vectorLength(), form);
      kernel.useTable(new double[] {0, 9, 0, 1, 0, 2, 0, 3, 0, 9}, 2, 8);
      kernel.run(tile, LANES - 1);
      assertThat(tile[Program.PADDING + LANES - 1]).as("%s", form).isEqualTo(123);
    }
  }

  /** Each lane writes a chain of records, and then walks it to the first that is marked. */
  @Test
  void everyFormReadsTheRecordsThatAnotherWrote() {
    int fields = 16;
    int chain = 3;
    Variable address = row(0);
    Variable value = row(1);
    Program write =
        new Program()
            .writeRecord(address, IntStream.range(0, fields).mapToObj(i -> value.plus(i)).toList())
            .set(address, address.plus(fields))
            .set(value, value.plus(100));
    Expr advances = RecordOperator.field(address, 3).below(row(2));
    Program walk =
        new Program()
            .set(address, advances.select(address.plus(fields), address))
            .set(value, RecordOperator.field(address, 13))
            .flag(advances);
    for (Kernel.Form writer : forms()) {
      for (Kernel.Form reader : forms()) {
        double[] tile = new double[Program.PADDING + (3 + chain * fields) * LANES];
        double[] starts = new double[LANES];
        for (int lane = 0; lane < LANES; lane++) {
          starts[lane] = Program.ADDRESS_BIAS + 3 * LANES + lane * chain * fields;
          tile[Program.PADDING + lane] = starts[lane];
          tile[Program.PADDING + LANES + lane] = 1000 * lane;
          tile[Program.PADDING + 2 * LANES + lane] = 1000 * lane + 100 * (lane % chain);
        }
        for (int i = 0; i < chain; i++) {
          run(write, writer, tile);
        }
        System.arraycopy(starts, 0, tile, Program.PADDING, LANES);
        for (int i = 0; i < chain; i++) {
          assertThat(run(walk, reader, tile) != 0).isEqualTo(i < chain - 1);
        }
        for (int lane = 0; lane < LANES; lane++) {
          assertThat(tile[Program.PADDING + LANES + lane])
              .as("%s, then %s", writer, reader)
              .isEqualTo(1000 * lane + 100 * (lane % chain) + 13);
        }
      }
    }
  }

  private void assertInterpretersBits(Program program, List<Expr> rows, SplittableRandom random) {
    double[] before = new double[Program.PADDING + rows.size() * LANES];
    Arrays.setAll(before, i -> value(random));
    double[] expected = before.clone();
    long expectedFlags = interpret(new Interpreter(rows, program.roots()), expected, rows.size());
    for (Kernel.Form form : forms()) {
      double[] tile = before.clone();
      long flags = run(program, form, tile);
      int end = tile.length;
      assertThat(Arrays.mismatch(tile, Program.PADDING, end, expected, Program.PADDING, end))
          .as("%s", form)
          .isEqualTo(-1);
      assertThat(flags).as("%s", form).isEqualTo(expectedFlags);
    }
  }

  /** Vector kernels must be right even where they are too slow to be chosen. */
  private static List<Kernel.Form> forms() {
    return KernelCompiler.vectorLength() < 2
        ? List.of(Kernel.Form.SCALAR, Kernel.Form.SINGLE_LANE)
        : List.of(Kernel.Form.values());
  }

  private long run(Program program, Kernel.Form form, double[] tile) {
    Kernel kernel = compiler.kernel(program, LANES, KernelCompiler.vectorLength(), form);
    long flags = 0;
    for (int lane = 0; lane < (form == Kernel.Form.SINGLE_LANE ? LANES : 1); lane++) {
      flags |= kernel.run(tile, lane);
    }
    return flags;
  }

  private static long interpret(Interpreter interpreter, double[] tile, int rows) {
    long flags = 0;
    for (int lane = 0; lane < LANES; lane++) {
      int first = Program.PADDING + lane;
      double[] results =
          interpreter.evaluate(
              IntStream.range(0, rows).mapToDouble(row -> tile[first + row * LANES]).toArray());
      for (int row = 0; row < rows; row++) {
        tile[first + row * LANES] = results[row];
      }
      flags |=
          (results[rows] != 0 ? 1L << lane : 0)
              | (results[rows + 1] != 0 ? 1L << (LANES + lane) : 0);
    }
    return flags;
  }

  private static List<Expr> expressions(SplittableRandom random, List<Expr> rows) {
    List<Op> operators = List.copyOf(EnumSet.range(Op.ADD, Op.ERFC));
    List<Expr> pool = new ArrayList<>(rows);
    pool.add(Expr.number(value(random)));
    pool.add(TableOperator.at(rows.get(0), new double[] {-1, 0, 2}, new double[] {4, 1, 3}, true));
    for (int i = random.nextInt(1, 80); i > 0; i--) {
      Op op = operators.get(random.nextInt(operators.size()));
      Expr[] arguments = new Expr[op == Op.IF || op == Op.FMA ? 3 : BINARY.contains(op) ? 2 : 1];
      Arrays.setAll(arguments, index -> pool.get(random.nextInt(pool.size())));
      pool.add(Expr.apply(op, arguments));
    }
    return pool;
  }

  private static double value(SplittableRandom random) {
    return random.nextInt(5) == 0
        ? SPECIAL[random.nextInt(SPECIAL.length)]
        : random.nextDouble(-1, 3);
  }

  private static Variable row(int index) {
    return new Variable(Variable.Kind.ROW, index);
  }
}
