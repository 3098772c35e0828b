package lagwise.cli.tables;

import java.util.Arrays;
import java.util.List;
import lagwise.analysis.sensitivity.Estimate;
import lagwise.analysis.sensitivity.Index;
import lagwise.analysis.sensitivity.Sweep;
import lagwise.cli.values.Flags;
import lagwise.io.TableWriter;

/** The methods of {@code sensitivity}, with their columns. */
public enum SensitivityTable {
  SOBOL("measure,parameter,first,first_low,first_high,total,total_low,total_high,samples,t"),
  MORRIS("measure,parameter,mu,mu_star,mu_star_low,mu_star_high,sigma,samples,t"),
  PRCC("measure,parameter,prcc,prcc_low,prcc_high,p_value,samples,t"),
  LOCAL("measure,parameter,derivative,elasticity,error,confirmed,t"),
  INTERVAL("t,variable,members,mean,msd,min,max");

  private final String header;

  SensitivityTable(String header) {
    this.header = header;
  }

  public static SensitivityTable named(String name) {
    return Flags.choice(values(), name, "use sobol, morris, prcc, local or interval");
  }

  public List<String> header() {
    return List.of(header.split(",", -1));
  }

  public static void write(Index row, DateColumn dates, TableWriter table) {
    table.text(row.quantity().name()).text(row.parameter());
    if (row instanceof Index.Sobol sobol) {
      estimate(sobol.first(), table);
      estimate(sobol.total(), table).integer(sobol.samples());
    } else if (row instanceof Index.Morris morris) {
      table.number(morris.mu());
      estimate(morris.muStar(), table).number(morris.sigma()).integer(morris.samples());
    } else if (row instanceof Index.Prcc prcc) {
      estimate(prcc.coefficient(), table).number(prcc.pValue()).integer(prcc.samples());
    } else if (row instanceof Index.Local local) {
      numbers(table, local.derivative(), local.elasticity(), local.error())
          .text(local.isConfirmed() ? "yes" : "no");
    }
    double time = row.quantity().time().orElse(Double.NaN);
    dates.endRow(numbers(table, time), time);
  }

  public static void write(Sweep.Row row, DateColumn dates, TableWriter table) {
    double time = row.quantity().time().orElse(Double.NaN);
    numbers(table, time).text(row.quantity().name()).integer(row.members());
    dates.endRow(numbers(table, row.mean(), row.meanSquareDeviation(), row.min(), row.max()), time);
  }

  private static TableWriter estimate(Estimate estimate, TableWriter table) {
    return numbers(table, estimate.value(), estimate.low(), estimate.high());
  }

  private static TableWriter numbers(TableWriter table, double... values) {
    return Cells.write(
        table, Arrays.stream(values).map(x -> Double.isFinite(x) ? x : Double.NaN).toArray());
  }
}
