package dev.kiln.engine.stdlib;

import dev.kiln.engine.budget.Budget;
import dev.kiln.engine.eval.Call;
import dev.kiln.engine.eval.DataFiles;
import dev.kiln.engine.eval.Environment;
import dev.kiln.engine.eval.NativeModule;
import dev.kiln.engine.host.HostFiles;
import dev.kiln.engine.source.KclError;
import dev.kiln.engine.source.LfsPointer;
import dev.kiln.engine.tree.TreePaths;
import dev.kiln.engine.value.KclList;
import dev.kiln.engine.value.Nil;
import dev.kiln.engine.value.Utf8;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayDeque;
import java.util.Base64;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** The {@code file} module. It reaches only the files that the host grants. */
final class FileModule {
  @FunctionalInterface
  interface Operation<T> {
    T on(HostFiles files, String path) throws IOException;
  }

  private FileModule() {}

  static NativeModule create() {
    return new NativeModule("file")
        .define("read(filepath: str) -> str", FileModule::text)
        .define(
            "readbase64(filepath: str) -> str",
            call -> call.result(Base64.getEncoder().encodeToString(read(call, call.text(0)))))
        .define("glob(pattern: str) -> [str]", FileModule::glob)
        .define("modpath() -> str", call -> workspace(call).root())
        .define("workdir() -> str", call -> workspace(call).folder())
        .define("current() -> str", call -> workspace(call).pathOf(call.site().file()))
        .define(
            "exists(filepath: str) -> bool",
            call -> !call.text(0).isEmpty() && on(call, "find", FileModule::exists))
        .define("abs(filepath: str) -> str", call -> on(call, "find", FileModule::existing))
        .define("size(filepath: str) -> int", call -> on(call, "measure", FileModule::size))
        .define("mkdir(directory: str, exists: bool = False) -> any", FileModule::mkdir)
        .define("delete(filepath: str) -> any", FileModule::delete)
        .define("cp(src: str, dest: str) -> any", call -> transfer(call, false))
        .define("mv(src: str, dest: str) -> any", call -> transfer(call, true))
        .define(
            "write(filepath: str, content: str) -> any",
            call -> write(call, call.text(0), call.text(1), false))
        .define(
            "append(filepath: str, content: str) -> any",
            call -> write(call, call.text(0), call.text(1), true))
        .define("read_env(key: str) -> str", FileModule::environment);
  }

  private static String text(Call call) {
    String text = Utf8.decode(read(call, call.text(0)), call.budget());
    DataFiles traced = call.run().dataFiles();
    if (traced != null) {
      traced.read(label(call, call.text(0)), text);
    }
    return text;
  }

  /** Returns how places name a file, which is the way that they name those of the program. */
  static String label(Call call, String path) {
    return workspace(call).locate(absolute(call, path)).label();
  }

  /**
   * Returns what a call has decoded from its first argument. In a traced run, if that is the text
   * of a file, it is decoded once more with places.
   */
  static <T> T placed(Call call, T decoded, DataFiles.Decoder<T> decoder) {
    DataFiles traced = call.run().dataFiles();
    T again = traced == null ? null : traced.decode(call.text(0), call.site(), decoder);
    return again != null ? again : decoded;
  }

  private static Environment.Workspace workspace(Call call) {
    return call.run().environment().workspace();
  }

  /** Returns a path as an absolute one. As on a disk, the root is its own parent. */
  private static String absolute(Call call, String path) {
    if (path.isEmpty()) {
      throw new KclError("the path is empty");
    }
    Deque<String> names = new ArrayDeque<>();
    String whole = path.startsWith("/") ? path : workspace(call).folder() + "/" + path;
    call.budget().allocate(whole.length(), 24);
    for (String name : whole.split("/", -1)) {
      if (name.equals("..")) {
        requireAbove(call, names, path);
        names.pollLast();
      } else if (!name.isEmpty() && !name.equals(".")) {
        names.add(name);
      }
    }
    return "/" + String.join("/", names);
  }

  /** What was above a package in its repository is not there, and the user's own files may be. */
  private static void requireAbove(Call call, Deque<String> names, String path) {
    call.budget().checkClock();
    if (workspace(call).isCopiedPackage("/" + String.join("/", names))) {
      throw new KclError("`" + path + "` leads out of the package `" + names.getLast() + "`")
          .hint(
              "a dependency or a mount has only the files in its own folder; move the file there");
    }
  }

  private static <T> T on(Call call, String verb, Operation<T> operation) {
    return on(call, call.text(0), verb, operation);
  }

  static <T> T on(Call call, String path, String verb, Operation<T> operation) {
    call.budget().checkClock();
    try {
      return operation.on(workspace(call).files(), absolute(call, path));
    } catch (IOException e) {
      String why =
          switch (e) {
            case NoSuchFileException _ -> "there is no such file or folder";
            case AccessDeniedException _ -> "permission denied";
            case FileSystemException other ->
                Objects.requireNonNullElse(other.getReason(), "something else is in the way");
            default -> e.getMessage();
          };
      throw new KclError("cannot " + verb + " `" + path + "`: " + why);
    }
  }

  private static boolean exists(HostFiles files, String path) {
    return files.isFolder(path) || files.size(path).isPresent();
  }

  private static String existing(HostFiles files, String path) throws IOException {
    if (!exists(files, path)) {
      throw new NoSuchFileException(path);
    }
    return path;
  }

  private static long size(HostFiles files, String path) throws IOException {
    return files.size(existing(files, path)).orElse(0);
  }

  static byte[] read(Call call, String name) {
    return on(
        call,
        name,
        "read",
        (files, path) -> {
          call.budget().allocate(size(files, path), 1);
          byte[] content = files.read(path);
          LfsPointer.refuse(name, ByteBuffer.wrap(content), call.site());
          return content;
        });
  }

  static Object write(Call call, String name, String content, boolean append) {
    byte[] bytes = Utf8.encode(content, call.budget());
    return on(
        call,
        name,
        "write",
        (files, path) -> {
          files.write(path, bytes, append);
          return Nil.NONE;
        });
  }

  private static Object mkdir(Call call) {
    return on(
        call,
        "create",
        (files, path) -> {
          files.createFolder(path);
          return Nil.NONE;
        });
  }

  private static Object delete(Call call) {
    return on(
        call,
        "delete",
        (files, path) -> {
          if (files.isFolder(path) && !files.list(path).isEmpty()) {
            throw new IOException("the folder is not empty");
          }
          files.delete(existing(files, path));
          return Nil.NONE;
        });
  }

  private static Object transfer(Call call, boolean move) {
    String to = absolute(call, call.text(1));
    return on(
        call,
        move ? "move" : "copy",
        (files, from) -> {
          if (files.isFolder(from) && (to + "/").startsWith(from.equals("/") ? from : from + "/")) {
            throw new IOException("the folder would be inside itself");
          }
          if (move) {
            files.move(existing(files, from), to);
          } else {
            copy(files, from, to, call.budget());
          }
          return Nil.NONE;
        });
  }

  private static void copy(HostFiles files, String from, String to, Budget budget)
      throws IOException {
    budget.allocate(size(files, from), 1);
    if (!files.isFolder(from)) {
      files.copy(from, to);
      return;
    }
    files.createFolder(to);
    for (String name : files.list(from)) {
      copy(files, from + "/" + name, to + "/" + name, budget);
    }
  }

  private static Object glob(Call call) {
    List<String> paths = on(call, "search", (files, path) -> Glob.find(files, path, call.budget()));
    boolean rooted = call.text(0).startsWith("/");
    String folder = workspace(call).folder();
    return KclList.copyOf(
        call.budget(), paths.stream().map(path -> rooted ? path : relative(folder, path)).toList());
  }

  private static String relative(String folder, String path) {
    String base = folder.substring(1);
    StringBuilder up = new StringBuilder();
    for (; !TreePaths.within(base, path.substring(1)); base = TreePaths.parent(base)) {
      up.append("../");
    }
    String rest =
        up + path.substring(Math.min(path.length(), base.isEmpty() ? 1 : base.length() + 2));
    return rest.isEmpty() ? "." : rest;
  }

  private static Object environment(Call call) {
    Optional<String> value = call.run().environment().host().environment(call.text(0));
    return value.isPresent() ? call.result(value.get()) : Nil.UNDEFINED;
  }
}
