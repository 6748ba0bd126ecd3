package dev.kiln.sources.chart;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.dataformat.yaml.YAMLFactory;
import dev.kiln.engine.tree.Tree;
import dev.kiln.sources.fetch.Digests;
import dev.kiln.sources.fetch.SourceException;
import dev.kiln.sources.fetch.SourceLimits;
import dev.kiln.sources.store.BoundedStream;
import dev.kiln.sources.store.TreeWriter;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.apache.commons.io.input.BOMInputStream;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.LoaderOptions;

/**
 * Turns a repository's {@code index.yaml} into a tree with a file for each chart, and a line for
 * each version. An index can be larger than the heap, so it is read as a stream.
 */
final class ChartIndex {
  private static final int MAX_VALUE_BYTES = 1 << 20;
  private static final int MAX_CHART_BYTES = 8 << 20;

  private final BoundedStream in;
  private final JsonParser parser;

  private ChartIndex(BoundedStream in, JsonParser parser) {
    this.in = in;
    this.parser = parser;
  }

  /** Returns the versions of a chart, from a tree that {@link #convert} wrote. */
  static List<ChartVersion> versions(Tree index, String chart) {
    return index
        .file(Digests.key(chart))
        .orElseThrow(() ->
            SourceException.unavailable("the repository's index has no chart `" + chart + "`"))
        .text()
        .lines()
        .map(line -> line.split("\t", -1))
        .map(fields -> new ChartVersion(fields[0], fields[1], fields[2]))
        .toList();
  }

  /** Reads an index in YAML, or in the JSON that {@code helm repo index --json} writes. */
  static void convert(Path file, TreeWriter tree) throws IOException {
    try {
      read(file, new JsonFactory(), tree);
    } catch (JsonProcessingException _) {
      var options = new LoaderOptions();
      options.setCodePointLimit(Integer.MAX_VALUE);
      try {
        read(file, YAMLFactory.builder().loaderOptions(options).build(), tree);
      } catch (JsonProcessingException e) {
        // The parser's own message quotes the reply.
        JsonLocation at = e.getLocation();
        throw notAnIndex(at == null ? "is not YAML" : "is not YAML near line " + at.getLineNr());
      }
    }
  }

  private static void read(Path file, JsonFactory format, TreeWriter tree) throws IOException {
    // A channel ends the reading when the fetch's time is up and its thread is interrupted.
    try (FileChannel channel = FileChannel.open(file)) {
      var in =
          new BoundedStream(
              BOMInputStream.builder().setInputStream(Channels.newInputStream(channel)).get(),
              "a value of index.yaml",
              MAX_VALUE_BYTES);
      try (JsonParser parser = format.createParser(new InputStreamReader(in, UTF_8))) {
        new ChartIndex(in, parser).document(tree);
      }
    }
  }

  private void document(TreeWriter tree) throws IOException {
    boolean found = false;
    if (next() == JsonToken.START_OBJECT) {
      while (next() == JsonToken.FIELD_NAME) {
        boolean entries = parser.currentName().equals("entries");
        found |= entries;
        if (next() == JsonToken.START_OBJECT && entries) {
          while (next() == JsonToken.FIELD_NAME) {
            chart(parser.currentName(), tree);
          }
        } else {
          skip();
        }
      }
    }
    if (!found) {
      throw notAnIndex("has no `entries`");
    }
  }

  @SuppressWarnings("ThreadPriorityCheck")
  private void chart(String name, TreeWriter tree) throws IOException {
    if (next() != JsonToken.START_ARRAY) {
      skip();
      return;
    }
    var lines = new ByteArrayOutputStream();
    while (next() != JsonToken.END_ARRAY && parser.hasCurrentToken()) {
      if (parser.hasToken(JsonToken.START_OBJECT)) {
        ChartVersion one = version();
        if (!one.version().isEmpty() && !one.url().isEmpty()) {
          lines.write(
              "%s\t%s\t%s\n".formatted(one.version(), one.digest(), one.url()).getBytes(UTF_8));
        }
      } else {
        skip();
      }
      if (lines.size() > MAX_CHART_BYTES) {
        throw SourceLimits.tooLarge("the list of one chart's versions", MAX_CHART_BYTES);
      }
      // Downloads run on virtual threads, which nothing preempts.
      Thread.yield();
    }
    tree.file(Digests.key(name), lines.size(), new ByteArrayInputStream(lines.toByteArray()));
  }

  private ChartVersion version() throws IOException {
    String version = "";
    String digest = "";
    String url = "";
    while (next() == JsonToken.FIELD_NAME) {
      String field = parser.currentName();
      next();
      switch (field) {
        case "version" -> version = text();
        case "digest" -> digest = text().toLowerCase(Locale.ROOT).replaceFirst("^sha256:", "");
        case "urls" -> url = first();
        default -> skip();
      }
    }
    return new ChartVersion(version, digest, url);
  }

  /** Returns the first item of a list. Helm, too, tries no other URL. */
  private String first() throws IOException {
    if (!parser.hasToken(JsonToken.START_ARRAY)) {
      return text();
    }
    String first = "";
    while (next() != JsonToken.END_ARRAY && parser.hasCurrentToken()) {
      String item = text();
      first = first.isEmpty() ? item : first;
    }
    return first;
  }

  /** Returns a scalar as it is written, so that the version {@code 1.10} is not a number. */
  private String text() throws IOException {
    skip();
    return parser.hasCurrentToken()
            && parser.currentToken().isScalarValue()
            && !parser.hasToken(JsonToken.VALUE_NULL)
        ? parser.getText().replaceAll("\\p{Cntrl}", "").strip()
        : "";
  }

  private void skip() throws IOException {
    parser.skipChildren();
  }

  private @Nullable JsonToken next() throws IOException {
    in.allow(MAX_VALUE_BYTES);
    return parser.nextToken();
  }

  private static SourceException notAnIndex(String why) {
    return SourceException.unavailable(
        "the server's index.yaml " + why + "; check that the URL is that of a chart repository");
  }
}
