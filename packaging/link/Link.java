import java.io.IOException;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassFileVersion;
import java.lang.classfile.ClassHierarchyResolver;
import java.lang.classfile.ClassModel;
import java.lang.classfile.ClassTransform;
import java.lang.classfile.CodeTransform;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * Rewrites classes, so that an AOT cache can hold all that a short command runs. The argument is a
 * module's folder of classes, which the build gives before any test runs, or the finished jar, of
 * which only picocli is changed.
 */
final class Link {
  private final Path root;
  private final ClassFile format;

  private Link(Path root) {
    this.root = root;
    ClassHierarchyResolver types =
        ClassHierarchyResolver.defaultResolver()
            .orElse(ClassHierarchyResolver.ofResourceParsing(ClassLoader.getSystemClassLoader()))
            .cached();
    format =
        ClassFile.of(
            ClassFile.StackMapsOption.GENERATE_STACK_MAPS,
            ClassFile.ClassHierarchyResolverOption.of(types));
  }

  /** The class path must have the classes, and all that they use. */
  public static void main(String[] args) throws IOException {
    Path target = Path.of(args[0]);
    if (Files.isDirectory(target)) {
      new Link(target).expand("dev/kiln");
      return;
    }
    try (FileSystem jar = FileSystems.newFileSystem(target)) {
      new Link(jar.getPath("/")).modernize("picocli");
    }
  }

  /**
   * The JDK leaves Java 5's format out of the cache, and with it every class that builds on one.
   */
  private void modernize(String folder) throws IOException {
    var java8 = ClassFileVersion.of(ClassFile.JAVA_8_VERSION, 0);
    ClassTransform version =
        (builder, element) -> builder.with(element instanceof ClassFileVersion ? java8 : element);
    for (Path file : classes(folder)) {
      ClassModel old = format.parse(file);
      if (old.majorVersion() < ClassFile.JAVA_7_VERSION) {
        // Writing each method anew computes the stack maps that the newer format needs.
        var bodies = ClassTransform.transformingMethodBodies(CodeTransform.ACCEPT_ALL);
        Files.write(file, format.transformClass(old, version.andThen(bodies)));
      }
    }
  }

  private void expand(String folder) throws IOException {
    for (Path file : classes(folder)) {
      ClassModel old = format.parse(file);
      if (Expansion.appliesTo(old)) {
        Files.write(file, format.transformClass(old, new Expansion(old)));
      }
    }
  }

  private List<Path> classes(String folder) throws IOException {
    try (Stream<Path> files = Files.walk(root.resolve(folder))) {
      return files.filter(file -> file.toString().endsWith(".class")).toList();
    }
  }
}
