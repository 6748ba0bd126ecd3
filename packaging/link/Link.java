import java.io.IOException;
import java.io.InputStream;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassFileVersion;
import java.lang.classfile.ClassHierarchyResolver;
import java.lang.classfile.ClassModel;
import java.lang.classfile.ClassTransform;
import java.lang.classfile.CodeTransform;
import java.lang.constant.ClassDesc;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * Rewrites classes of the jar that is the argument, so that an AOT cache can hold all that a short
 * command runs. The build does this to kiln.jar before the end-to-end tests use it.
 */
final class Link {
  private final FileSystem jar;
  private final ClassFile format;

  private Link(FileSystem jar) {
    this.jar = jar;
    ClassHierarchyResolver types =
        ClassHierarchyResolver.defaultResolver()
            .orElse(ClassHierarchyResolver.ofResourceParsing(this::open))
            .cached();
    format =
        ClassFile.of(
            ClassFile.StackMapsOption.GENERATE_STACK_MAPS,
            ClassFile.ClassHierarchyResolverOption.of(types));
  }

  public static void main(String[] args) throws IOException {
    try (FileSystem jar = FileSystems.newFileSystem(Path.of(args[0]))) {
      var link = new Link(jar);
      link.modernize("picocli");
      link.expand("dev/kiln");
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
    try (Stream<Path> files = Files.walk(jar.getPath(folder))) {
      return files.filter(file -> file.toString().endsWith(".class")).toList();
    }
  }

  private InputStream open(ClassDesc type) {
    String name = type.descriptorString();
    try {
      return Files.newInputStream(jar.getPath(name.substring(1, name.length() - 1) + ".class"));
    } catch (IOException _) {
      return null;
    }
  }
}
