package org.panelbreaks;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaAccess.Predicates.target;
import static com.tngtech.archunit.core.domain.JavaAccess.Predicates.targetOwner;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.type;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.panelbreaks.data.MemorySource;
import org.panelbreaks.inference.FittedValues;
import org.panelbreaks.inference.SourceEstimator;
import org.panelbreaks.panel.Panel;
import org.panelbreaks.panel.Variable;

class LayersTest {
  /** From the top down. A package may use those in the layers below its own. */
  private static final List<List<String>> LAYERS =
      List.of(
          List.of("gateway"),
          List.of("simulation", "paper"),
          List.of("catalogue"),
          List.of("grouped", "find", "bai", "held"),
          List.of("cce", "effects"),
          List.of("common"),
          List.of("summary"),
          List.of("pooled", "clustering", "views"),
          List.of("inference"),
          List.of("fused"),
          List.of("search"),
          List.of("moments"),
          List.of("data"),
          List.of("panel"),
          List.of("numerics"));

  /** The methods of a {@link Variable} that make or name one. */
  private static final String READS_NO_CELL = "of|as|term|name";

  private static final JavaClasses CORE =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("org.panelbreaks");

  @Test
  void everyClassIsInALayer() {
    classes().should().resideInAnyPackage(packages(namesDownTo(LAYERS.size()))).check(CORE);
  }

  @Test
  void packagesDependDownwardOnly() {
    for (int depth = 1; depth < LAYERS.size(); depth++) {
      for (String name : LAYERS.get(depth)) {
        forbid(name, packages(namesDownTo(depth + 1).filter(other -> !other.equals(name))));
      }
    }
  }

  @Test
  void groupedBuildsOnNoFamilyButCommonAndCce() {
    forbid("grouped", packages(Stream.of("effects", "summary")));
  }

  @Test
  void onlyTheGatewayKnowsOfJsonAndPy4j() {
    noClasses()
        .that()
        .resideOutsideOfPackage("org.panelbreaks.gateway..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("com.google.gson..", "py4j..")
        .check(CORE);
  }

  @Test
  void theSummaryHasNoMeansToComputeAStatistic() {
    classes()
        .that()
        .resideInAPackage("org.panelbreaks.summary..")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            "java..",
            "..panelbreaks.summary",
            "..panelbreaks.inference",
            "..panelbreaks.panel",
            "..panelbreaks.data")
        .check(CORE);
  }

  @Test
  void nothingAboveDataReadsACell() {
    noClasses()
        .that()
        .resideOutsideOfPackages(packages(Stream.of("data", "panel")))
        .should()
        .accessTargetWhere(
            targetOwner(type(Variable.class)).and(target(not(nameMatching(READS_NO_CELL)))))
        .orShould()
        .accessTargetWhere(
            targetOwner(type(Panel.class)).and(target(nameMatching("(?i).*cellsWith"))))
        .check(CORE);
  }

  /** The doors are {@code SourceEstimator.fit(Panel)} and the gateway. */
  @Test
  void onlyTheDoorsAndFittedValuesKnowThatTheDataAreInMemory() {
    noClasses()
        .that()
        .resideOutsideOfPackages(packages(Stream.of("data", "gateway")))
        .and()
        .doNotBelongToAnyOf(SourceEstimator.class, FittedValues.class)
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(MemorySource.class)
        .check(CORE);
  }

  @Test
  void noClassNameOccursTwice() {
    Set<String> seen = new HashSet<>();
    List<String> repeated =
        CORE.stream()
            .filter(JavaClass::isTopLevelClass)
            .map(JavaClass::getSimpleName)
            .filter(name -> !seen.add(name))
            .toList();
    assertEquals(List.of(), repeated);
  }

  private static void forbid(String name, String[] others) {
    noClasses()
        .that()
        .resideInAnyPackage(packages(Stream.of(name)))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(others)
        .allowEmptyShould(true)
        .check(CORE);
  }

  private static Stream<String> namesDownTo(int depth) {
    return LAYERS.stream().limit(depth).flatMap(List::stream);
  }

  private static String[] packages(Stream<String> names) {
    return names.map(name -> "org.panelbreaks." + name + "..").toArray(String[]::new);
  }
}
