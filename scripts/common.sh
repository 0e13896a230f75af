# shellcheck shell=bash
# What the scripts share. Source it; it moves to the checkout's root.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cd "$root"
jar=$root/java-core/target/panelbreaks.jar
spark_jar=$root/java-core/target/panelbreaks-spark.jar
# shellcheck disable=SC2034
python=${PANELBREAKS_PYTHON:-$root/.venv/bin/python}
# A build is too short to repay the optimising compiler. The tests' JVM is another.
export MAVEN_OPTS=${MAVEN_OPTS:--XX:TieredStopAtLevel=1}

say() { printf '\n== %s\n' "$*" >&2; }

fail() {
  printf '%s\n' "$*" >&2
  exit 1
}

maven() { mvn --batch-mode --quiet --file java-core/pom.xml "$@"; }

spark_maven() { mvn --batch-mode --quiet --file spark/pom.xml "$@"; }

# Builds the core's jar, and the Spark module's beside it, unless they are newer than their sources.
build_jar() {
  if [ ! -f "$jar" ] || [ -n "$(find java-core/pom.xml java-core/src/main -newer "$jar")" ]; then
    say "Building the Java core"
    maven -Dmaven.test.skip=true package
    touch "$jar"
  fi
  if [ ! -f "$spark_jar" ] || [ -n "$(find "$jar" spark/pom.xml spark/src -newer "$spark_jar")" ]; then
    spark_maven package
    touch "$spark_jar"
  fi
}
