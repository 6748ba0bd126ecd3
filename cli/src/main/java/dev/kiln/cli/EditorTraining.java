package dev.kiln.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The run that the JDK watches to make the AOT cache of {@code kiln lsp}. */
final class EditorTraining {
  private EditorTraining() {}

  /** Sends the messages of a folder's {@code editor.jsonl}, where {@code ROOT} is its URI. */
  public static void main(String[] folders) throws IOException {
    Path folder = Path.of(folders[0]);
    String root = folder.toRealPath().toUri().toString();
    var framed = new StringBuilder();
    for (String line : Files.readAllLines(folder.resolve("editor.jsonl"))) {
      String message = line.replace("ROOT/", root);
      framed.append("Content-Length: " + message.getBytes(UTF_8).length + "\r\n\r\n" + message);
    }
    System.setIn(new ByteArrayInputStream(framed.toString().getBytes(UTF_8)));
    Main.main(new String[] {"-C", folders[0], "lsp"});
  }
}
