package dev.kiln.cli.status;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.cli.cluster.Connection;
import dev.kiln.cli.cluster.ObjectPrinter;
import dev.kiln.cli.cluster.SourceCommand;
import dev.kiln.cli.command.Terminal;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.KclSourceStatus;
import dev.kiln.crds.Reason;
import dev.kiln.crds.ReleaseLog;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.plan.Releases;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code kiln history}. It reads only the status, and so needs no right to the stored releases. */
@Command(name = "history", description = "Lists the releases of a KclSource, newest first.")
public final class HistoryCommand extends SourceCommand {
  @Option(
      names = {"-o", "--output"},
      paramLabel = "FORMAT",
      description = "wide, yaml or json.")
  private String format = "";

  private record Row(
      int release, String revision, String reason, String time, boolean stored, boolean inForce) {}

  @Override
  protected int execute(Connection connection, KclSource source) {
    boolean text = format.isEmpty() || format.equals("wide");
    boolean json = !text && ObjectPrinter.isJson(format, "wide");
    List<Row> rows = rows(source.statusOrEmpty());
    if (!text) {
      JsonNode all = Json.MAPPER.valueToTree(Map.of("releases", rows));
      kiln.out().print(json ? ObjectPrinter.json(all) : ObjectPrinter.yaml(all));
    } else if (rows.isEmpty()) {
      kiln.err().println(source.key() + " has had no release.");
    } else {
      List<List<String>> table = new ArrayList<>();
      table.add(List.of("RELEASE", "REVISION", "OUTCOME", "TIME", "STORED", ""));
      for (Row row : rows) {
        table.add(
            List.of(
                String.valueOf(row.release()),
                format.isEmpty() ? StatusText.shortRevision(row.revision()) : row.revision(),
                row.reason(),
                row.time(),
                row.stored() ? "yes" : "no",
                row.inForce() ? "in force" : ""));
      }
      Terminal.table(table).forEach(kiln.out()::println);
    }
    return 0;
  }

  /** A release may be kept without a row of the history, and have a row without being kept. */
  private static List<Row> rows(KclSourceStatus status) {
    Releases releases = Releases.of(status);
    Map<Integer, Row> rows = new TreeMap<>(Comparator.reverseOrder());
    for (ReleaseLog.Release kept : releases.kept()) {
      boolean inForce = kept.number() == releases.inForce();
      String reason =
          kept.good() ? Reason.SUCCEEDED.text() : inForce ? Reason.PROGRESSING.text() : "-";
      rows.put(
          kept.number(),
          new Row(
              kept.number(), kept.revision(), reason, kept.time(), kept.copy() != null, inForce));
    }
    for (KclSourceStatus.HistoryEntry entry : status.history()) {
      Integer number = entry.release();
      if (number != null) {
        boolean stored = releases.find(number).filter(kept -> kept.copy() != null).isPresent();
        rows.put(
            number,
            new Row(
                number,
                entry.revision(),
                entry.reason(),
                entry.time(),
                stored,
                number == releases.inForce()));
      }
    }
    return List.copyOf(rows.values());
  }
}
