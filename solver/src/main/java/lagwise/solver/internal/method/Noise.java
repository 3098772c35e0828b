package lagwise.solver.internal.method;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import lagwise.kernel.spi.expr.CounterBasedNormals;
import lagwise.kernel.spi.expr.Expr;
import lagwise.kernel.spi.expr.Op;
import lagwise.kernel.spi.expr.Variable;
import lagwise.kernel.spi.program.Kernel;
import lagwise.kernel.spi.program.Program;
import lagwise.solver.SolverSettings;
import lagwise.solver.internal.rhs.NoiseFactors;
import lagwise.solver.internal.tile.CompiledProgram;
import lagwise.solver.internal.tile.Rows;
import lagwise.solver.internal.tile.Tile;

/**
 * Each lane's white noises. A noise is constant across one cell of the fixed grid, so a step that
 * is cut short takes a proportional part of the cell's Brownian increment. The generator is
 * counter-based: the value depends only on the seed, the member's path, the noise and the cell.
 */
final class Noise {
  private final Tile tile;
  private final Rows rows;
  private final NoiseFactors factors;
  private final int cellsPerBlock;
  private final Variable seed;
  private final Variable path;
  private final Variable cellLength;
  private final Variable blockNumber;

  /** One over the square root of the cell's length. */
  private final Variable scale;

  /** The noises' values in the block of cells that the lane is in, cell by cell, and in its own. */
  private final Tile.Block blockValues;

  private final Tile.Block values;

  /** The stages that draw one noise's block, in order. */
  private final CompiledProgram[] draw;

  private final CompiledProgram locate;
  private final CompiledProgram select;

  /** An entry for each noise: its number, and the addresses of its block's rows. */
  private final double[] table;

  /** Where the grid starts, and its cells' length, for lanes that step together. */
  private double origin;

  private double length;

  /** The cell that all lanes are in, while they step together. */
  private long sharedCell;

  /** Cells that were halved any number of times follow the Brownian paths of the whole ones. */
  Noise(Rows rows, NoiseFactors factors, int noises, int halvings) {
    this.factors = factors;
    tile = rows.tile;
    this.rows = rows;
    cellsPerBlock = CounterBasedNormals.COUNT << halvings;
    seed = tile.row();
    path = tile.row();
    cellLength = tile.row();
    blockNumber = tile.row();
    scale = tile.row();
    values = tile.block(noises);
    blockValues = tile.block(cellsPerBlock * noises);

    table = new double[noises * (1 + cellsPerBlock)];
    Expr cell = rows.time.plus(rows.resolution(rows.time)).minus(rows.from).dividedBy(cellLength);
    locate =
        tile.bind(
            new Program().set(blockNumber, Expr.apply(Op.FLOOR, cell.times(1.0 / cellsPerBlock))));
    Expr index = cell.minus(blockNumber.times(cellsPerBlock));
    Program selection = new Program();
    for (int noise = 0, column = 0; noise < noises; noise++) {

      table[column++] = noise;
      Expr value = blockValues.row(noise);
      for (int i = 0; i < cellsPerBlock; i++) {
        Variable row = blockValues.row(i * noises + noise);
        table[column++] = Program.ADDRESS_BIAS + (double) row.index() * tile.lanes;
        value = i == 0 ? row : index.atLeast(Expr.number(i)).select(row, value);
      }
      selection.set(values.row(noise), value);
    }
    List<Program> selecting = new ArrayList<>(List.of(selection));
    if (!factors.isEmpty()) {
      Variable startsCell = tile.row();
      Expr cellStart = Expr.apply(Op.FLOOR, cell).fma(cellLength, rows.from);
      selection.set(startsCell, rows.time.minus(rows.resolution(rows.time)).atMost(cellStart));
      selecting.addAll(factors.beforeStep(startsCell));
    }
    select = tile.bind(selecting);
    Program drawing = new Program();
    Map<Integer, Program> stages = new TreeMap<>();
    Map<Expr, Variable> kept = new HashMap<>();
    List<Expr> normals =
        normals(
            blockNumber,
            halvings,
            (stage, value) -> {
              Variable row = kept.computeIfAbsent(value, absent -> tile.row());
              stages.computeIfAbsent(stage, absent -> new Program()).set(row, value);
              return row;
            });
    for (int i = 0; i < cellsPerBlock; i++) {
      drawing.set(new Variable(Variable.Kind.INDIRECT_ROW, 1 + i), normals.get(i).times(scale));
    }
    stages.put(Integer.MAX_VALUE, drawing);
    draw = stages.values().stream().map(tile::bind).toArray(CompiledProgram[]::new);
  }

  /** Each halving splits every normal into two by a Brownian bridge, with counters of its own. */
  private List<Expr> normals(Expr block, int halvings, CounterBasedNormals.Stages stages) {
    Expr noise = new Variable(Variable.Kind.ENTRY, 0);
    List<Expr> normals = CounterBasedNormals.of(seed, path, block, noise, stages);
    for (int level = 0; level < halvings; level++) {
      List<Expr> halves = new ArrayList<>();
      for (int i = 0; i < normals.size(); i++) {
        int counter = (1 << level) + i / CounterBasedNormals.COUNT;
        Expr bridge =
            CounterBasedNormals.of(seed, path, block, noise.plus(counter / 1024.0), stages)
                .get(i % CounterBasedNormals.COUNT);
        halves.add(normals.get(i).plus(bridge).times(Math.sqrt(0.5)));
        halves.add(normals.get(i).minus(bridge).times(Math.sqrt(0.5)));
      }
      normals = halves;
    }
    return normals;
  }

  void prepare(SolverSettings settings) {
    length = settings.step().orElseThrow();
    tile.fill(seed, Double.longBitsToDouble(settings.seed()));
    tile.fill(cellLength, length);
    tile.fill(scale, 1 / Math.sqrt(length));
  }

  void begin(int lane, long number) {
    tile.set(path, lane, Double.longBitsToDouble(number));
    origin = tile.get(rows.from, lane);
    sharedCell = -1;
  }

  /** Returns the row with a noise's value during the step. */
  Variable value(int noise) {
    return values.row(noise);
  }

  /** Finds the values for each lane's own time. */
  void update() {
    locate.all();
    drawBlocks();
    select.all();
  }

  /** Finds them for a time that all lanes share, and so draws each block only once. */
  void updateAt(double time) {
    long cell = (long) ((time + rows.resolution(time) - origin) / length);
    if (cell == sharedCell) {
      return;
    }
    long block = cell & -cellsPerBlock;
    if (block != (sharedCell & -cellsPerBlock)) {
      tile.fill(blockNumber, (double) block / cellsPerBlock);
      drawBlocks();
    }
    sharedCell = cell;
    factors.startCell();
    int first = (int) (cell - block) * values.size();
    for (int noise = 0; noise < values.size(); noise++) {
      tile.copy(blockValues, first + noise, values, noise);
    }
  }

  private void drawBlocks() {
    for (int entry = 0; entry < table.length; entry += 1 + cellsPerBlock) {
      for (CompiledProgram stage : draw) {
        Kernel kernel = stage.forAll();
        kernel.useTable(table, entry);
        kernel.run(tile.data, 0);
      }
    }
  }
}
