package dev.kiln.operator.notify;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.kiln.crds.KclSource;
import dev.kiln.crds.Receiver;
import dev.kiln.operator.manifest.Json;
import dev.kiln.sources.fetch.Address;
import dev.kiln.sources.fetch.SourceException;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import okhttp3.HttpUrl;

/** The request that each type of receiver wants for a notice. */
final class Posts {
  /** GitHub takes no longer description. */
  private static final int LONGEST_DESCRIPTION = 140;

  private static final int LONGEST_CONTEXT = 255;
  private static final Pattern API_ROOT = Pattern.compile(".*/api/v\\d+");

  /**
   * A request.
   *
   * @param subject what {@code --allowed-sources} may match in place of the URL
   */
  record Post(HttpUrl url, Address subject, Map<String, String> headers, String json) {
    @Override
    public String toString() {
      return "a post to " + url.host();
    }
  }

  private Posts() {}

  static boolean takes(Receiver receiver, Notice notice) {
    boolean messages =
        receiver.type() == Receiver.Type.SLACK || receiver.type() == Receiver.Type.WEBHOOK;
    return messages == notice instanceof Notice.Message
        && (receiver.events().isEmpty()
            || !Collections.disjoint(receiver.events(), notice.events()));
  }

  /**
   * Returns the request for a notice that a receiver {@link #takes}.
   *
   * @param address the receiver's, or empty
   * @param token the receiver's, or empty
   * @throws SourceException if those are wrong. Its message quotes neither.
   */
  static Post of(
      Receiver.Type type, String address, String token, KclSource source, Notice notice) {
    if (!token.matches("[!-~]*")) {
      throw SourceException.invalid(
          "its token has a space, or a character that a header cannot hold");
    }
    Map<String, String> headers = new HashMap<>(Map.of("User-Agent", "kiln"));
    if (!token.isEmpty()) {
      switch (type) {
        case GITLAB -> headers.put("PRIVATE-TOKEN", token);
        case GITEA -> headers.put("Authorization", "token " + token);
        case GITHUB, SLACK, WEBHOOK -> headers.put("Authorization", "Bearer " + token);
      }
    }
    return switch (notice) {
      case Notice.CommitStatus status -> commitStatus(type, address, headers, source, status);
      case Notice.Message message -> {
        HttpUrl url = parse(address);
        ObjectNode body =
            type == Receiver.Type.SLACK ? slack(source, message) : webhook(source, message);
        yield new Post(url, Address.of(url.uri()), headers, body.toString());
      }
    };
  }

  private static HttpUrl parse(String address) {
    HttpUrl url = HttpUrl.parse(address);
    if (url == null) {
      throw SourceException.invalid(
          address.isEmpty() ? "it has no address" : "its address is no http or https URL");
    } else if (!url.username().isEmpty() || !url.password().isEmpty()) {
      throw SourceException.invalid("its address has a login; put a token in its Secret instead");
    }
    return url;
  }

  private static ObjectNode webhook(KclSource source, Notice.Message message) {
    return Json.object()
        .put("namespace", source.getMetadata().getNamespace())
        .put("name", source.getMetadata().getName())
        .put("reason", message.reason())
        .put("message", message.message())
        .put("revision", message.revision());
  }

  /** A program's message must not become a link or a mention of the whole channel. */
  private static ObjectNode slack(KclSource source, Notice.Message message) {
    String text =
        "%s: %s\n%s\n%s"
            .formatted(source.key(), message.reason(), message.message(), message.revision());
    return Json.object()
        .put("text", text.strip().replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;"))
        .put("mrkdwn", false)
        .put("unfurl_links", false);
  }

  private static Post commitStatus(
      Receiver.Type type,
      String address,
      Map<String, String> headers,
      KclSource source,
      Notice.CommitStatus status) {
    Address git = Address.parse(Objects.requireNonNull(source.getSpec().source().git()).url());
    HttpUrl given = parse(address.isEmpty() ? webAddress(git) : address);
    String path = given.encodedPath().replaceFirst("/+$", "");
    boolean isApi = API_ROOT.matcher(path).matches();
    List<String> repository =
        segments(
            isApi || path.isEmpty() ? git.path() : "/" + String.join("/", given.pathSegments()));
    if (repository.size() < 2 || repository.contains("..") || repository.contains(".")) {
      throw SourceException.invalid(
          "its address must name the repository, as https://HOST/OWNER/NAME does");
    }
    // GitLab has groups inside groups. In the others, what stands before the owner is where the
    // server is.
    int owner = type == Receiver.Type.GITLAB ? 0 : repository.size() - 2;
    HttpUrl.Builder url =
        given.newBuilder().query(null).fragment(null).encodedPath(isApi ? path : "/");
    if (!isApi) {
      repository.subList(0, owner).forEach(url::addPathSegment);
      apiRoot(type, given.host(), url);
    }
    if (type == Receiver.Type.GITLAB) {
      url.addPathSegment("projects").addPathSegment(String.join("/", repository));
    } else {
      url.addPathSegment("repos")
          .addPathSegment(repository.get(owner))
          .addPathSegment(repository.getLast());
    }
    String state = status.state().name().toLowerCase(Locale.ROOT);
    ObjectNode body =
        Json.object()
            .put(
                "state",
                type == Receiver.Type.GITLAB && status.state() == Notice.State.FAILURE
                    ? "failed"
                    : state)
            .put(
                type == Receiver.Type.GITLAB ? "name" : "context",
                cut("kiln/" + source.key(), LONGEST_CONTEXT))
            .put("description", cut(status.description(), LONGEST_DESCRIPTION));
    Address server = Address.of(given.uri());
    String place = String.join("/", repository);
    return new Post(
        url.addPathSegment("statuses").addPathSegment(status.commit()).build(),
        new Address(server.scheme(), server.host(), server.port(), "/" + place),
        headers,
        body.toString());
  }

  /** A repository that is fetched over SSH has its pages at the same host, over HTTPS. */
  private static String webAddress(Address git) {
    return git.scheme().startsWith("http") ? git.server() : "https://" + git.host();
  }

  private static void apiRoot(Receiver.Type type, String host, HttpUrl.Builder url) {
    if (type != Receiver.Type.GITHUB) {
      url.addPathSegments(type == Receiver.Type.GITLAB ? "api/v4" : "api/v1");
    } else if (host.equals("github.com")
        || (host.endsWith(".ghe.com") && !host.startsWith("api."))) {
      url.host("api." + host);
    } else if (!host.startsWith("api.")) {
      url.addPathSegments("api/v3");
    }
  }

  private static List<String> segments(String path) {
    return Stream.of(path.replaceFirst("(\\.git)?/*$", "").split("/", -1))
        .filter(part -> !part.isEmpty())
        .toList();
  }

  private static String cut(String text, int characters) {
    return text.codePointCount(0, text.length()) <= characters
        ? text
        : text.substring(0, text.offsetByCodePoints(0, characters));
  }
}
