package io.kadapt.internal;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Both modules keep to the layers that docs/architecture.md shows. */
class ArchitectureTest {
  private static final String INTERNAL = "io.kadapt.internal.";
  private static final JavaClasses ALL =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.kadapt");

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
