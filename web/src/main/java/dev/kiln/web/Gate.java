package dev.kiln.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.javalin.http.Context;
import io.javalin.http.Cookie;
import io.javalin.http.HandlerType;
import io.javalin.http.HttpStatus;
import io.javalin.http.SameSite;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Lets in only the browser that was given the printed address.
 *
 * <p>The address holds a token, which is exchanged for a cookie. Browsers send a cookie to every
 * port of its host, so any other local server could collect it. The cookie therefore has a random
 * path, under which all pages are, and which no refusal and no {@code Referer} gives away.
 */
final class Gate {
  static final String HOST = "127.0.0.1";

  private static final String COOKIE = "kiln";

  /** With {@code no-referrer}, a browser would send {@code Origin: null} with each form. */
  private static final Map<String, String> HEADERS =
      Map.of(
          "Content-Security-Policy",
          "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
          "Referrer-Policy",
          "same-origin",
          "X-Content-Type-Options",
          "nosniff",
          "Cross-Origin-Opener-Policy",
          "same-origin",
          "Cross-Origin-Resource-Policy",
          "same-origin",
          "Cache-Control",
          "no-store");

  private static final SecureRandom RANDOM = new SecureRandom();

  private final String token = random(32);
  private final String path = "/" + random(16) + "/";

  private static String random(int bytes) {
    byte[] value = new byte[bytes];
    RANDOM.nextBytes(value);
    return HexFormat.of().formatHex(value);
  }

  /** Returns what all paths start with. */
  String path() {
    return path;
  }

  String address(int port) {
    return "http://" + authority(port) + "/?token=" + token;
  }

  private static String authority(int port) {
    return port == 80 ? HOST : HOST + ":" + port;
  }

  /** Answers a request that may not reach a page, and leaves any other alone. */
  void check(Context request) {
    HEADERS.forEach(request::header);
    String authority = authority(request.req().getLocalPort());
    String origin = request.header("Origin");
    if (!authority.equals(request.header("Host"))) {
      refuse(request, "This server answers only as " + authority + ".");
    } else if (origin != null && !origin.equals("http://" + authority)) {
      refuse(request, "This server answers no other site's requests.");
    } else if (request.method().equals(HandlerType.GET)
        && request.path().equals("/")
        && isToken(request.queryParam("token"))) {
      request.cookie(new Cookie(COOKIE, token, path, -1, false, true, null, SameSite.STRICT));
      request.redirect(path, HttpStatus.SEE_OTHER);
      request.skipRemainingHandlers();
    } else if (!request.path().startsWith(path) || !hasCookie(request)) {
      refuse(request, "This browser has not been let in.");
    }
  }

  /** Another local server may have set a cookie of the same name, for a shorter path. */
  private boolean hasCookie(Context request) {
    return Stream.ofNullable(request.req().getCookies())
        .flatMap(Stream::of)
        .anyMatch(cookie -> cookie.getName().equals(COOKIE) && isToken(cookie.getValue()));
  }

  private boolean isToken(@Nullable String given) {
    return given != null && MessageDigest.isEqual(given.getBytes(UTF_8), token.getBytes(UTF_8));
  }

  private static void refuse(Context request, String why) {
    request
        .status(HttpStatus.FORBIDDEN)
        .contentType("text/plain; charset=utf-8")
        .result(
            why + "\nOpen the whole address that `kiln ui` printed. Each run prints a new one.\n")
        .skipRemainingHandlers();
  }
}
