import static dev.kiln.e2e.rig.Await.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kiln.e2e.LiveHeap;
import dev.kiln.e2e.Revisions;
import dev.kiln.e2e.rig.ControlPlane;
import dev.kiln.e2e.rig.GitServer;
import dev.kiln.e2e.rig.Kcl;
import dev.kiln.e2e.rig.Operator;
import dev.kiln.e2e.rig.Space;

/** Prints an operator's live heap as one source goes through revisions, and after its deletion. */
final int revisions = Integer.getInteger("revisions", 220);

final int idleMinutes = Integer.getInteger("idleMinutes", 0);

void main() throws InterruptedException {
  IO.println("The live heap. Target: it does not grow with the revisions.");
  var cluster = new ControlPlane("heap");
  try (var git = new GitServer();
      Operator forGit = operator(cluster, "git");
      Operator forInline = operator(cluster, "inline")) {
    var space = new Space(cluster);
    git.commit(Revisions.unchanged(2_000));
    git.commit(Revisions.changed(0));
    Kcl cloned = space.git("app", git, "shard: git");
    revise(
        "git",
        forGit,
        space,
        revision -> {
          git.commit(Revisions.changed(revision));
          cloned.reconcile();
        });

    space = new Space(cluster);
    Kcl inline = space.inline("app", Revisions.inline(0), "shard: inline");
    revise("inline", forInline, space, revision -> inline.program(Revisions.inline(revision)));

    if (idleMinutes > 0) {
      Thread.sleep(Duration.ofMinutes(idleMinutes));
      print("git", idleMinutes + " idle minutes", forGit);
      print("inline", idleMinutes + " idle minutes", forInline);
    }
  }
  System.exit(0);
}

Operator operator(ControlPlane cluster, String shard) {
  List<String> flags =
      List.of("@" + Path.of("packaging/operator.options").toAbsolutePath(), "-XX:MaxRAM=1g");
  return new Operator(
      cluster, cluster.url(), flags, Map.of(), "--shard=" + shard, "--leader-elect=false");
}

void revise(String kind, Operator operator, Space space, IntConsumer change) {
  space.kcl("app").ready();
  print(kind, "revision 0", operator);
  for (int revision = 1; revision <= revisions; revision++) {
    change.accept(revision);
    space.kcl("app").ready();
    assertThat(space.configMap("app").at("/data/value")).isEqualTo(Integer.toString(revision));
    if (revision % 55 == 0) {
      print(kind, "revision " + revision, operator);
    }
  }
  space.kubectl("delete", "kclsource", "app");
  await(() -> assertThat(space.configMaps()).isEmpty());
  print(kind, "deleted", operator);
  LiveHeap.histogram(operator).lines().limit(12).forEach(IO::println);
}

void print(String kind, String when, Operator operator) {
  IO.println("%-7s %-16s %6.1f MiB".formatted(kind, when, LiveHeap.mebibytes(operator)));
}
