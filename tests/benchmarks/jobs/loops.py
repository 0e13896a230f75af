"""JMH on the inner loops, with the JIT's vectoriser on and off."""

import json
import subprocess

from benchmarks import hosts, results
from benchmarks.places import HOME
from benchmarks.timing import Timing


def jmh(pattern, *jvm):
    """Each matching benchmark's time for one call, by its method's name."""
    report = HOME / "jmh.json"
    options = [*jvm, "-foe", "true", "-rf", "json", "-rff", str(report)]
    java, *arguments = hosts.java_command("org.openjdk.jmh.Main", pattern, *options)
    command = [java, "--add-modules=jdk.incubator.vector", *arguments]
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return {
        entry["benchmark"].rpartition(".")[2]: Timing(1e-9 * entry["primaryMetric"]["score"])
        for entry in json.loads(report.read_text())
    }


def with_and_without_vectors():
    vector = jmh("(costs|products)$")
    scalar = jmh("costs$", "-jvmArgsAppend", "-XX:-UseSuperWord")
    # The package's flags limit inlining, without which the API's vectors become objects.
    api = jmh("ByApi$", "-jvmArgs", "--add-modules=jdk.incubator.vector")
    job = "the cross-product loop, 8,192 units by 11 columns"
    yield results.longer(job, vector["products"], "the Vector API", api["productsByApi"])
    job = "the assignment loop, 256 units by 20 periods by 8 columns"
    yield results.faster(job, vector["costs"], "the JIT's vectoriser off", scalar["costs"])
    yield results.longer("the same", vector["costs"], "the Vector API", api["costsByApi"])
