package dev.kiln.tools.lsp;

import dev.kiln.engine.check.CheckedModule;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.stdlib.StandardLibrary;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Member;
import dev.kiln.engine.syntax.Merge;
import dev.kiln.engine.syntax.ParsedFile;
import dev.kiln.engine.syntax.Parser;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.tree.Blob;
import dev.kiln.engine.type.Namespace;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.type.Types;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.eclipse.lsp4j.CompletionItem;
import org.eclipse.lsp4j.CompletionItemKind;
import org.eclipse.lsp4j.Position;
import org.eclipse.lsp4j.Range;

/** What may be written at the cursor. */
final class Completions {
  private static final Pattern IMPORT =
      Pattern.compile("\\s*import\\s+(\\.*)((?:[\\p{L}\\d_]+\\.)*)");
  private static final Pattern IN_NUMBER = Pattern.compile("(?<![\\p{L}\\d_])\\d+\\.$");
  private static final List<String> BASIC_TYPES = List.of("any", "bool", "float", "int", "str");

  private final Program program;
  private final CheckedModule module;
  private final ParsedFile file;
  private final Stmt statement;
  private final Expectations expectations;
  private final Offers offers = new Offers();

  private Completions(Program program, ParsedFile file, Stmt statement) {
    this.program = program;
    this.module = program.module();
    this.file = file;
    this.statement = statement;
    expectations = new Expectations(module, List.of(statement));
  }

  static List<CompletionItem> at(Workspace workspace, String path, Position position) {
    String text = new SourceFile(path, workspace.text(path)).text();
    var lines = new Lines(text, workspace.buffers.shift(path));
    int start = lines.offset(position);
    int end = start;
    while (start > 0 && isInName(text.codePointBefore(start))) {
      start = text.offsetByCodePoints(start, -1);
    }
    while (end < text.length() && isInName(text.codePointAt(end))) {
      end = text.offsetByCodePoints(end, 1);
    }
    String before = text.substring(text.lastIndexOf('\n', start - 1) + 1, start);
    Matcher imported = IMPORT.matcher(before);
    if (imported.matches()) {
      return modules(workspace, path, imported.group(1).length(), imported.group(2));
    }
    boolean number =
        (start < end && Character.isDigit(text.charAt(start))) || IN_NUMBER.matcher(before).find();
    Marked marked = number ? null : Marked.of(text, start, end).orElse(null);
    if (marked == null) {
      return List.of();
    }
    Program program =
        workspace.programs.asWritten(
            path, workspace.buffers.tree().with(Map.of(path, Blob.of(marked.text()))));
    return program
        .file(path)
        .flatMap(file ->
            Marked.statementAt(file, marked.start())
                .map(statement -> new Completions(program, file, statement).items(marked, lines)))
        .orElse(List.of());
  }

  private static boolean isInName(int c) {
    return Character.isLetterOrDigit(c) || c == '_';
  }

  private static List<CompletionItem> modules(
      Workspace workspace, String path, int dots, String parents) {
    var offers = new Offers();
    List<String> names =
        Stream.of(parents.split("\\.", -1)).filter(name -> !name.isEmpty()).toList();
    for (String name : workspace.programs.importable(path, dots, names)) {
      offers.add(name, CompletionItemKind.Module, null);
    }
    return offers.items();
  }

  private List<CompletionItem> items(Marked marked, Lines lines) {
    Site site =
        Sites.of(List.of(statement)).stream()
            .filter(each -> each.name().name().contains(Marked.MARKER))
            .findFirst()
            .orElse(null);
    switch (site) {
      case Site.Key key -> key(key);
      case Site.Selected selected -> members(selected);
      case Site.Use use -> {
        literals(use.name());
        visible(use.name());
      }
      case Site.Text text -> strings(text.literal(), marked, lines);
      case Site.TypeName type -> types(type);
      case Site.Keyword keyword ->
          program.meanings.parameters(module, keyword.callee()).forEach(offers::add);
      case null, default -> {}
    }
    return offers.items();
  }

  private void key(Site.Key key) {
    Set<String> given = new HashSet<>();
    List<Member> beside = key.config().entries();
    for (Member member :
        key.depth() == 0 && beside.contains(key.entry()) ? beside : List.<Member>of()) {
      if (member instanceof Member.Entry entry
          && entry.path().size() == 1
          && entry.merge() == Merge.OVERRIDE) {
        given.add(entry.path().getFirst().name());
      }
    }
    List<Type> holders = expectations.behind(key.config(), key.entry(), key.depth());
    attributes(holders, name -> !given.contains(name), key.entry().bare());
    if (key.isShorthand() && holders.stream().noneMatch(SchemaType.class::isInstance)) {
      visible(key.name());
    }
  }

  /** Offers the declared attributes of those types that are schemas, the required ones first. */
  private void attributes(List<Type> types, Predicate<String> wanted, boolean bare) {
    for (Type type : types) {
      if (type instanceof SchemaType schema) {
        schema.shape().attributes().entrySet().stream()
            .filter(each -> each.getValue().declared() && wanted.test(each.getKey()))
            .sorted(Comparator.comparing(each -> !each.getValue().required()))
            .forEach(each -> offers.add(new Meaning.Attribute(schema, each.getKey()), bare));
      }
    }
  }

  /** Offers the values of a type that is made of literals. */
  private void literals(Expr place) {
    for (Type type : expectations.of(place)) {
      if (type instanceof Type.Exactly(String text)) {
        offers.add(Offers.quoted(text), CompletionItemKind.EnumMember, null);
      } else if (type instanceof Type.Exactly || type instanceof Type.Amount) {
        offers.add(type.toString(), CompletionItemKind.EnumMember, null);
      }
    }
  }

  /** Does the same between quotes, where a value replaces all of the string and not just a word. */
  private void strings(Expr.Literal literal, Marked marked, Lines lines) {
    Span span = literal.span();
    if (span.text().length() == literal.value().toString().length() + 2) {
      Range content =
          lines.range(span.start() + 1, Math.max(marked.end(), span.end() - 1 - marked.growth()));
      for (Type type : expectations.of(literal)) {
        if (type instanceof Type.Exactly(String text)) {
          offers.addInString(text, content);
        }
      }
    }
  }

  private void members(Site.Selected selected) {
    Namespace from =
        selected.whole() instanceof Expr.Select select ? module.bindings().moduleOf(select) : null;
    List<Type> types = Types.members(Meanings.typeOf(module, selected.holder()));
    if (from == null
        && selected.holder() instanceof Expr.Name alias
        && !Meanings.isVariable(module, alias)) {
      // A key or an attribute hides an import only from the members that the module lacks.
      from = module.imports().inFile(alias);
    }
    if (from != null) {
      members(from, _ -> true);
    }
    boolean dotted = selected.whole() instanceof Expr.Select;
    Predicate<String> fits = name -> !dotted || Parser.isIdentifier(name);
    attributes(types, fits, dotted);
    for (Type type : types) {
      switch (Types.basic(type)) {
        case Type.Basic.STR -> members(StandardLibrary.INSTANCE.stringMethods(), _ -> dotted);
        case Type.Constructor _ -> offers.add("instances", CompletionItemKind.Method, null);
        case Type.DictOf dict ->
            new TreeMap<>(dict.fields())
                .entrySet().stream()
                    .filter(field -> fits.test(field.getKey()))
                    .forEach(field ->
                        offers.add(
                            field.getKey(),
                            CompletionItemKind.Field,
                            Descriptions.typed(field.getKey(), field.getValue())));
        default -> {}
      }
    }
  }

  private void members(Namespace from, Predicate<String> wanted) {
    from.names().stream()
        .filter(name -> (from.equals(module) || !name.startsWith("_")) && wanted.test(name))
        .sorted()
        .forEach(name -> program.meanings.member(from, name).forEach(offers::add));
  }

  private void types(Site.TypeName written) {
    List<Expr.Name> path = written.type().path();
    Namespace from =
        written.name().equals(path.getFirst()) ? module : module.imports().find(path.getFirst());
    if (from == null) {
      return;
    }
    members(from, name -> from.type(name) != null);
    if (from.equals(module)) {
      BASIC_TYPES.forEach(name -> offers.add(name, CompletionItemKind.Keyword, null));
      file.imports().forEach(each -> Meanings.imported(module, each.alias()).forEach(offers::add));
    }
  }

  private void visible(Expr.Name place) {
    module
        .visibleAt(place, statement, StandardLibrary.INSTANCE)
        .forEach((name, binding) -> {
          if (!name.equals(Marked.MARKER)) {
            program
                .meanings
                .bound(module, new Expr.Name(place.span(), name), binding)
                .forEach(offers::add);
          }
        });
    Words.KEYWORDS.forEach(word -> offers.add(word, CompletionItemKind.Keyword, null));
  }
}
