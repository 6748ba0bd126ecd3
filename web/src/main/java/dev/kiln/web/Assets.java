package dev.kiln.web;

import io.javalin.http.ContentType;
import io.javalin.http.Context;
import io.javalin.http.HttpStatus;
import java.io.InputStream;

/**
 * Serves the styles, the scripts and the icon. Jetty's own handler would mount the whole jar as a
 * file system, which the bundled runtime cannot do.
 */
final class Assets {
  private Assets() {}

  static void serve(Context request) {
    String name = request.pathParam("file");
    InputStream content =
        name.matches("\\w+\\.\\w+") ? Assets.class.getResourceAsStream("assets/" + name) : null;
    ContentType type = ContentType.contentTypeByExtension(name.substring(name.indexOf('.') + 1));
    if (content == null || type == null) {
      request.status(HttpStatus.NOT_FOUND);
    } else {
      request.contentType(type.getMimeType() + "; charset=utf-8").result(content);
    }
  }
}
