package dev.kiln.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;

/** The part of {@link Training} in which {@code kiln lsp} gets an editor's usual messages. */
final class EditorTraining {
  private EditorTraining() {}

  /** Sends the messages of a folder's {@code editor.jsonl}, where {@code ROOT} is its URI. */
  static void run(Path folder, PrintWriter err) throws IOException {
    String root = folder.toRealPath().toUri().toString();
    var framed = new StringBuilder();
    for (String line : Files.readAllLines(folder.resolve("editor.jsonl"))) {
      String message = line.replace("ROOT/", root);
      framed.append("Content-Length: " + message.getBytes(UTF_8).length + "\r\n\r\n" + message);
    }
    System.setIn(new ByteArrayInputStream(framed.toString().getBytes(UTF_8)));
    int code = new KilnTool().run(err, err, "-C", folder.toString(), "lsp");
    if (code != 0) {
      System.exit(code);
    }
  }
}
