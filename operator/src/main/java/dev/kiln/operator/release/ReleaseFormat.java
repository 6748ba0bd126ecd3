package dev.kiln.operator.release;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.ReleaseLog;
import dev.kiln.engine.diagnostic.Place;
import dev.kiln.operator.manifest.FieldLines;
import dev.kiln.operator.manifest.Json;
import dev.kiln.operator.manifest.Manifest;
import dev.kiln.operator.manifest.ObjectId;
import dev.kiln.operator.manifest.Redactor;
import dev.kiln.operator.render.Draw;
import dev.kiln.operator.render.Inputs;
import dev.kiln.operator.render.Reads;
import dev.kiln.operator.render.Render;
import dev.kiln.sources.fetch.Digests;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * The stored form of a release, in its first version: gzip of JSON documents, each after its length
 * in four bytes. The first is about the whole render, and each of the others is one object. The
 * result is cut into parts that fit a Secret.
 */
public final class ReleaseFormat {
  private static final int PART_BYTES = 900 << 10;

  /** No render comes near this, so it only stops content whose digest was forged in the status. */
  private static final int MAX_BYTES = 128 << 20;

  /**
   * A release as it was read.
   *
   * @param key the source's, which also keeps a reader of the status from testing a guess of the
   *     content
   */
  public record Content(Render render, String key) {
    @Override
    public String toString() {
      return "a stored release";
    }
  }

  private record Header(
      String key,
      String digest,
      @Nullable String doubt,
      String reads,
      Map<String, String> arguments,
      ReleaseLog.@Nullable Causes causes,
      List<String> secrets,
      @Nullable Draw draw,
      int objects) {
    Header {
      secrets = Objects.requireNonNullElse(secrets, List.of());
    }
  }

  private record Item(
      ObjectNode object,
      List<String> ignoredPaths,
      @Nullable Place origin,
      boolean derived,
      @JsonInclude(JsonInclude.Include.NON_EMPTY) @Nullable List<String> generated,
      @JsonInclude(JsonInclude.Include.NON_EMPTY) @Nullable Map<String, String> patterns,
      @Nullable FieldLines lines) {}

  private ReleaseFormat() {}

  public static List<byte[]> encode(Render render, String key) {
    var parts = new Parts();
    Inputs inputs = render.inputs();
    try (var out = new DataOutputStream(new GZIPOutputStream(parts, 8192))) {
      write(
          out,
          new Header(
              key,
              render.digest(),
              render.doubt(),
              inputs.reads().encode(),
              inputs.arguments(),
              inputs.causes(),
              inputs.secrets(),
              inputs.draw(),
              render.manifests().size()));
      for (Manifest manifest : render.manifests()) {
        write(
            out,
            new Item(
                manifest.object(),
                manifest.ignoredPaths(),
                manifest.origin(),
                inputs.derivedSecrets().contains(manifest.id()),
                manifest.generated(),
                manifest.patterns(),
                manifest.lines()));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return parts.all;
  }

  private static void write(DataOutputStream out, Object document) throws IOException {
    byte[] json = Json.MAPPER.writeValueAsBytes(document);
    out.writeInt(json.length);
    out.write(json);
  }

  /** Reads parts whose digest has been checked. */
  public static Content decode(List<byte[]> parts, String revision) throws IOException {
    var joined =
        new SequenceInputStream(
            Collections.enumeration(parts.stream().map(ByteArrayInputStream::new).toList()));
    try (var in = new DataInputStream(new BufferedInputStream(new GZIPInputStream(joined)))) {
      byte[] json = next(in, MAX_BYTES);
      Header header = Json.MAPPER.readValue(json, Header.class);
      List<Manifest> manifests = new ArrayList<>();
      Set<ObjectId> derived = new HashSet<>();
      List<String> secrets = new ArrayList<>(header.arguments().values());
      secrets.addAll(header.secrets());
      for (int room = MAX_BYTES - json.length;
          manifests.size() < header.objects();
          room -= json.length) {
        json = next(in, room);
        Item item = Json.MAPPER.readValue(json, Item.class);
        var manifest =
            new Manifest(
                    item.object(),
                    item.ignoredPaths(),
                    item.origin(),
                    Objects.requireNonNullElse(item.lines(), FieldLines.NONE))
                .generating(
                    Objects.requireNonNullElse(item.generated(), List.of()),
                    Objects.requireNonNullElse(item.patterns(), Map.of()));
        manifests.add(manifest);
        if (item.derived()) {
          derived.add(manifest.id());
        }
        if (manifest.id().isSecret()) {
          secrets.addAll(Redactor.valuesOf(item.object()));
          item.object().path("data").forEach(value -> secrets.add(value.asText()));
        }
      }
      var inputs =
          new Inputs(
              Reads.decode(header.reads()).orElse(Reads.NONE),
              header.arguments(),
              header.causes(),
              header.secrets(),
              derived,
              header.draw());
      return new Content(
          new Render(
              revision,
              List.copyOf(manifests),
              List.of(),
              header.digest(),
              Redactor.NONE.with(secrets),
              header.doubt(),
              inputs),
          header.key());
    }
  }

  private static byte[] next(DataInputStream in, int room) throws IOException {
    int length = in.readInt();
    if (length < 0 || length > room) {
      throw new IOException("larger than any render");
    }
    return in.readNBytes(length);
  }

  public static String digest(List<byte[]> parts) {
    MessageDigest sha = Digests.sha256();
    parts.forEach(sha::update);
    return HexFormat.of().formatHex(sha.digest());
  }

  /** Cuts what is written into parts as it comes, so that a large release is not held twice. */
  private static final class Parts extends OutputStream {
    final List<byte[]> all = new ArrayList<>();
    private final ByteArrayOutputStream last = new ByteArrayOutputStream();

    @Override
    public void write(int one) {
      write(new byte[] {(byte) one}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
      if (last.size() + length > PART_BYTES) {
        close();
      }
      last.write(bytes, offset, length);
    }

    @Override
    public void close() {
      all.add(last.toByteArray());
      last.reset();
    }
  }
}
