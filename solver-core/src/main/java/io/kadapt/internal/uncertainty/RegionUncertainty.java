package io.kadapt.internal.uncertainty;

import io.kadapt.internal.adversary.Attack;
import io.kadapt.internal.counterpart.Cell;
import io.kadapt.internal.counterpart.Program;
import io.kadapt.internal.counterpart.RobustProgram;
import io.kadapt.internal.milp.Stop;
import io.kadapt.internal.model.Model;
import io.kadapt.internal.model.SetRow;
import io.kadapt.internal.search.Solvers;
import java.util.ArrayList;
import java.util.List;

/** The worst case over a region: the adversary searches it, and duality gives its programs. */
record RegionUncertainty(Solvers solvers) implements Uncertainty {
  @Override
  public Model model() {
    return solvers.model();
  }

  @Override
  public Attack separate(double[][] points, double level, Stop stop) {
    return solvers.adversary().separate(points, level, stop);
  }

  @Override
  public Attack evaluate(
      double[][] points, double[][] profiles, double floor, double enough, Stop stop) {
    return solvers.verifier().worstCase(points, profiles, floor, enough, stop);
  }

  @Override
  public Program program(Stop stop) {
    return RobustProgram.over(model(), List.of(cell(List.of(), stop)));
  }

  @Override
  public Around program(double[][] points, double level, double leaning, Stop stop) {
    List<double[]> kept = new ArrayList<>();
    List<Cell> cells = new ArrayList<>();
    for (int k = 0; k < points.length && points.length > 1; k++) {
      Cell cell = cell(Cell.served(model(), points[k], level, leaning), stop);
      if (!cell.empty()) {
        kept.add(points[k]);
        cells.add(cell);
      }
    }
    return cells.isEmpty()
        ? new Around(program(stop), new double[][] {points[0]})
        : new Around(RobustProgram.over(model(), cells), kept.toArray(double[][]::new));
  }

  private Cell cell(List<SetRow> cuts, Stop stop) {
    return new Cell(model().set().region(), cuts, solvers.programs(), stop);
  }
}
