package io.kadapt.internal;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.kadapt.internal.adversary.Adversary;
import io.kadapt.internal.counterpart.Cell;
import io.kadapt.internal.method.proof.CuttingPlanes;
import io.kadapt.internal.method.table.Benders;
import io.kadapt.internal.method.table.SharedRows;
import io.kadapt.internal.model.Region;
import io.kadapt.internal.model.TableRows;
import io.kadapt.internal.replan.Replanner;
import io.kadapt.internal.search.Tree;
import io.kadapt.internal.solve.MethodRow;
import io.kadapt.internal.solve.MethodTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** All modules keep to the layers that docs/architecture.md shows. */
class ArchitectureTest {
  private static final String INTERNAL = "io.kadapt.internal.";
  private static final JavaClasses ALL =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.kadapt");

  /** The classes through which the rows of a set can be read. */
  private static final Map<MethodRow.Reads, List<Class<?>>> ROWS_OF_SETS =
      Map.of(
          MethodRow.Reads.REGION,
          List.of(Region.class, Cell.class, Adversary.class, Replanner.class, Tree.class),
          MethodRow.Reads.TABLE,
          List.of(TableRows.class, SharedRows.class));

  /** By package, its row in the page's table of layers, from 0 at the top. */
  private static Map<String, Integer> layers() throws IOException {
    List<String> rows =
        Files.readAllLines(Path.of("../docs/architecture.md")).stream()
            .dropWhile(line -> !line.startsWith("| Layer"))
            .takeWhile(line -> line.startsWith("|"))
            .skip(2)
            .toList();
    Map<String, Integer> layers = new HashMap<>();
    for (String row : rows) {
      Pattern.compile("`([a-z.]+)`")
          .matcher(row)
          .results()
          .forEach(name -> layers.put(INTERNAL + name.group(1), rows.indexOf(row)));
    }
    return layers;
  }

  @Test
  void thePageListsEveryPackageAndNoneUsesOneAboveIt() throws IOException {
    Map<String, Integer> layers = layers();
    List<JavaClass> internal =
        ALL.stream().filter(type -> type.getPackageName().startsWith(INTERNAL)).toList();
    assertThat(layers.keySet())
        .hasSameElementsAs(internal.stream().map(JavaClass::getPackageName).toList());
    assertThat(internal.stream().flatMap(type -> type.getDirectDependenciesFromSelf().stream()))
        .noneMatch(
            use ->
                layers.getOrDefault(use.getTargetClass().getPackageName(), Integer.MAX_VALUE)
                    < layers.get(use.getOriginClass().getPackageName()));
  }

  @Test
  void noPackagesFormACycle() {
    slices().matching(INTERNAL + "(**)").should().beFreeOfCycles().check(ALL);
  }

  @Test
  void onlyTheSolveUsesTheMethods() {
    noClasses()
        .that()
        .resideOutsideOfPackages(INTERNAL + "solve", INTERNAL + "method..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage(INTERNAL + "method..")
        .check(ALL);
  }

  @Test
  void aMethodReachesTheRowsOfARegionOrATableOnlyIfItsRowDeclaresIt() {
    for (MethodRow row : MethodTable.ROWS) {
      assertThat(reads(row.type())).as(row.name()).isSubsetOf(row.reads());
    }
    assertThat(reads(CuttingPlanes.class)).containsExactly(MethodRow.Reads.REGION);
    assertThat(reads(Benders.class)).containsExactly(MethodRow.Reads.TABLE);
  }

  /** What a method reaches, by itself or through any other class of the methods' packages. */
  private static Set<MethodRow.Reads> reads(Class<?> method) {
    Set<JavaClass> reached = new HashSet<>();
    Deque<JavaClass> open = new ArrayDeque<>(List.of(ALL.get(method)));
    while (!open.isEmpty()) {
      JavaClass type = open.pop();
      if (reached.add(type) && type.getPackageName().startsWith(INTERNAL + "method")) {
        type.getDirectDependenciesFromSelf().forEach(use -> open.push(use.getTargetClass()));
      }
    }
    return ROWS_OF_SETS.keySet().stream()
        .filter(kind -> ROWS_OF_SETS.get(kind).stream().map(ALL::get).anyMatch(reached::contains))
        .collect(Collectors.toSet());
  }

  @Test
  void noTwoClassesShareAName() {
    assertThat(
            ALL.stream()
                .filter(JavaClass::isTopLevelClass)
                .map(JavaClass::getSimpleName)
                .filter(name -> !name.equals("package-info")))
        .doesNotHaveDuplicates();
  }

  @Test
  void theSolverKnowsNoFamilyByName() {
    noClasses()
        .that()
        .resideInAnyPackage(
            "..solve",
            "..method..",
            "..check",
            "..replan",
            "..search",
            "..master",
            "..adversary",
            "..counterpart",
            "..formulation",
            "..uncertainty",
            "..neighbourhood",
            "..internal.model")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("..family")
        .check(ALL);
  }

  @Test
  void librarySolversStayBehindTheirInterface() {
    noClasses()
        .that()
        .resideOutsideOfPackage("..milp")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("com.gurobi..", "com.google.ortools..", "com.sun.jna..")
        .check(ALL);
  }
}
