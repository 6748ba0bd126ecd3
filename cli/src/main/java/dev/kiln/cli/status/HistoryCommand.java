package dev.kiln.cli.status;

import com.fasterxml.jackson.databind.JsonNode;
import dev.kiln.cli.cluster.ObjectPrinter;
import dev.kiln.cli.cluster.SourceCommand;
import dev.kiln.cli.command.Terminal;
import dev.kiln.crds.KclSource;
import dev.kiln.operator.manifest.Json;
import dev.kiln.view.cluster.Connection;
import dev.kiln.view.diff.ObjectYaml;
import dev.kiln.view.status.Brief;
import dev.kiln.view.status.ReleaseRow;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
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

  @Override
  protected int execute(Connection connection, KclSource source) {
    boolean text = format.isEmpty() || format.equals("wide");
    boolean json = !text && ObjectPrinter.isJson(format, "wide");
    List<ReleaseRow> rows = ReleaseRow.of(source.statusOrEmpty());
    if (!text) {
      JsonNode all = Json.MAPPER.valueToTree(Map.of("releases", rows));
      kiln.out().print(json ? ObjectPrinter.json(all) : ObjectYaml.of(all));
    } else if (rows.isEmpty()) {
      kiln.err().println(source.key() + " has had no release.");
    } else {
      List<List<String>> table = new ArrayList<>();
      table.add(List.of("RELEASE", "REVISION", "OUTCOME", "TIME", "STORED", ""));
      for (ReleaseRow row : rows) {
        table.add(
            List.of(
                String.valueOf(row.release()),
                format.isEmpty() ? Brief.revision(row.revision()) : row.revision(),
                row.reason(),
                row.time(),
                row.stored() ? "yes" : "no",
                row.inForce() ? "in force" : ""));
      }
      Terminal.table(table).forEach(kiln.out()::println);
    }
    return 0;
  }
}
