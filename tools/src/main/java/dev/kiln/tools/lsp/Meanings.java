package dev.kiln.tools.lsp;

import dev.kiln.engine.check.CheckedModule;
import dev.kiln.engine.resolve.Binding;
import dev.kiln.engine.resolve.Symbol;
import dev.kiln.engine.source.SourceFile;
import dev.kiln.engine.stdlib.StandardLibrary;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Member;
import dev.kiln.engine.syntax.ParsedFile;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.type.Namespace;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.type.Types;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads what names mean from the tables of the resolver and the checker. A name has several
 * meanings where a type is a union, or where several schemas mix in the same code.
 */
final class Meanings {
  /** How many assignments a name is followed through, to the dict or the lambda that it holds. */
  private static final int FURTHEST = 8;

  /** An expression, and the module that has it. */
  private record Value(CheckedModule module, Expr expr) {}

  private final Map<SourceFile, List<Site>> sites = new HashMap<>();
  private final Map<SourceFile, Map<Expr.Name, Site>> byName = new HashMap<>();
  private final Map<CheckedModule, Map<String, List<Stmt>>> globals = new HashMap<>();
  private final Map<SourceFile, Expectations> expectations = new HashMap<>();
  private int followed;

  /** Returns the names in one of a module's files. */
  List<Site> sitesOf(CheckedModule module, SourceFile source) {
    return sites.computeIfAbsent(source, _ -> Sites.of(statementsOf(module, source)));
  }

  private static List<Stmt> statementsOf(CheckedModule module, SourceFile source) {
    return module.files().stream()
        .filter(file -> file.source().equals(source))
        .findFirst()
        .map(ParsedFile::written)
        .orElse(List.of());
  }

  List<Meaning> of(CheckedModule module, Site site) {
    Expr.Name name = site.name();
    return switch (site) {
      case Site.Use _ -> bound(module, name, module.bindings().find(name));
      case Site.Target target -> target(module, target);
      case Site.Declared _ -> List.of(new Meaning.Local(module, site));
      case Site.Selected selected ->
          selected(module, selected.holder(), selected.whole(), name.name());
      case Site.Key key -> key(module, key);
      case Site.TypeName written -> type(module, name, written.type().path());
      case Site.Keyword keyword ->
          parameters(module, keyword.callee()).stream()
              .filter(each -> each.name().equals(name.name()))
              .toList();
      case Site.Imported _ -> imported(module, name);
      case Site.Text _ -> List.of();
    };
  }

  /** Returns what a name with a binding means. */
  List<Meaning> bound(CheckedModule module, Expr.Name name, @Nullable Binding binding) {
    return switch (binding) {
      case Binding.Local local -> declaredAt(module, local.symbol().declaration());
      case Binding.Attribute(SchemaType schema, String text, Binding otherwise) -> {
        List<Meaning> found =
            attributes(Stream.concat(Stream.of(schema), mixersOf(module, schema)), text);
        yield found.isEmpty() ? bound(module, name, otherwise) : found;
      }
      case Binding.TopLevel top -> member(module, top.name());
      case Binding.Builtin builtin -> member(StandardLibrary.INSTANCE.builtins(), builtin.name());
      case Binding.Import _ -> imported(module, name);
      case Binding.Unbound _ -> List.of();
      case null -> List.of();
    };
  }

  /** A mixin's code names the attributes of the schemas that mix it in. */
  private static Stream<SchemaType> mixersOf(CheckedModule module, SchemaType mixin) {
    return !mixin.isOpen()
        ? Stream.empty()
        : module.names().stream()
            .flatMap(name ->
                module.type(name) instanceof SchemaType schema ? Stream.of(schema) : Stream.empty())
            .filter(schema -> schema.shape().mixins().contains(mixin));
  }

  private static List<Meaning> attributes(Stream<? extends Type> types, String name) {
    return types
        .<Meaning>flatMap(type ->
            type instanceof SchemaType schema && schema.visible(name) != null
                ? Stream.of(new Meaning.Attribute(schema, name))
                : Stream.empty())
        .toList();
  }

  private List<Meaning> declaredAt(CheckedModule module, Expr.Name declaration) {
    Site site =
        byName
            .computeIfAbsent(
                declaration.span().file(),
                file ->
                    sitesOf(module, file).stream()
                        .collect(Collectors.toMap(Site::name, each -> each, (first, _) -> first)))
            .get(declaration);
    return site == null ? List.of() : of(module, site);
  }

  /** Returns a member of a module, if it has one of that name. */
  List<Meaning> member(Namespace from, String name) {
    if (!(from instanceof CheckedModule module)) {
      return from.member(name) == null && from.type(name) == null
          ? List.of()
          : List.of(new Meaning.Native(from, name));
    }
    List<Stmt> statements = globals.computeIfAbsent(module, Meanings::globalsOf).get(name);
    return statements == null ? List.of() : List.of(new Meaning.Global(module, name, statements));
  }

  private static Map<String, List<Stmt>> globalsOf(CheckedModule module) {
    Map<String, List<Stmt>> all = new HashMap<>();
    for (Stmt statement : Stmt.flatten(module.statements())) {
      Meaning.Global.namesOf(statement)
          .forEach(name -> all.computeIfAbsent(name.name(), _ -> new ArrayList<>()).add(statement));
    }
    return all;
  }

  static List<Meaning> imported(CheckedModule module, Expr.Name alias) {
    Namespace from = module.imports().find(alias);
    Stmt.Import statement = module.imports().statementOf(alias);
    return from == null || statement == null
        ? List.of()
        : List.of(new Meaning.Import(from, statement));
  }

  private List<Meaning> target(CheckedModule module, Site.Target target) {
    Expr.Name name = target.name();
    Symbol symbol = module.bindings().declaredBy(name);
    if (symbol != null) {
      return local(module, symbol, target);
    }
    return target.schema() == null
        ? member(module, name.name())
        : attributes(Stream.ofNullable(module.type(target.schema().name().name())), name.name());
  }

  private List<Meaning> local(CheckedModule module, @Nullable Symbol symbol, Site site) {
    return symbol == null || symbol.declaration().equals(site.name())
        ? List.of(new Meaning.Local(module, site))
        : declaredAt(module, symbol.declaration());
  }

  private List<Meaning> type(CheckedModule module, Expr.Name name, List<Expr.Name> path) {
    if (path.size() == 1) {
      return member(module, name.name());
    } else if (name.equals(path.getFirst())) {
      return imported(module, name);
    }
    Namespace from = module.imports().find(path.getFirst());
    return from == null ? List.of() : member(from, name.name());
  }

  private List<Meaning> key(CheckedModule module, Site.Key key) {
    if (module.bindings().isVariableKey(key.name())) {
      return bound(module, key.name(), module.bindings().find(key.name()));
    }
    List<Meaning> attributes =
        attributes(
            expectationsOf(module, key.name().span().file())
                .behind(key.config(), key.entry(), key.depth())
                .stream(),
            key.name().name());
    return attributes.isEmpty()
        ? local(module, key.depth() == 0 ? module.bindings().keyOf(key.entry()) : null, key)
        : attributes;
  }

  private Expectations expectationsOf(CheckedModule module, SourceFile source) {
    return expectations.computeIfAbsent(
        source, _ -> new Expectations(module, statementsOf(module, source)));
  }

  /** Tells whether a name is a variable of a lambda or a loop. */
  static boolean isVariable(CheckedModule module, Expr.Name name) {
    return module.bindings().find(name) instanceof Binding.Local local
        && local.symbol().kind() != Symbol.Kind.KEY;
  }

  /** Returns what a name means after {@code holder.}, in an expression that takes a part of it. */
  List<Meaning> selected(CheckedModule module, Expr holder, Expr whole, String name) {
    Namespace from =
        whole instanceof Expr.Select select ? module.bindings().moduleOf(select) : null;
    if (from != null) {
      return member(from, name);
    }
    Type type = typeOf(module, holder);
    if (Types.members(type).stream().allMatch(each -> Types.basic(each) == Type.Basic.STR)) {
      return member(StandardLibrary.INSTANCE.stringMethods(), name);
    }
    List<Meaning> attributes = attributes(Types.members(type).stream(), name);
    if (attributes.isEmpty()
        && valueOf(module, holder) instanceof Value(CheckedModule home, Expr.Config config)) {
      for (Member member : config.entries()) {
        if (member instanceof Member.Entry entry
            && !entry.path().isEmpty()
            && entry.path().getFirst().name().equals(name)) {
          return declaredAt(home, entry.path().getFirst());
        }
      }
    }
    return attributes;
  }

  /**
   * Returns the type of an expression. The checker goes through a module in order, and claims no
   * type for a variable above its assignment, but the type that it has in the end is known here.
   */
  static Type typeOf(CheckedModule module, Expr expr) {
    Type type = module.typeOf(expr);
    if (type != Type.Basic.ANY) {
      return type;
    }
    Type late = null;
    if (expr instanceof Expr.Name name) {
      Binding binding = module.bindings().find(name);
      while (binding instanceof Binding.Attribute attribute
          && attribute.schema().visible(name.name()) == null) {
        binding = attribute.otherwise();
      }
      late = binding instanceof Binding.TopLevel ? module.member(name.name()) : null;
    } else if (expr instanceof Expr.Select select
        && typeOf(module, select.target()) instanceof SchemaType schema) {
      late = schema.typeOfKey(select.name().name());
    } else if (expr instanceof Expr.Parenthesized(_, Expr.Cast cast)) {
      late = module.typeIfResolved(cast.type());
    }
    return late == null ? type : late;
  }

  /** Returns the parameters of the lambda or the schema that an expression names. */
  List<Meaning> parameters(CheckedModule module, Expr callee) {
    if (module.typeOf(callee) instanceof Type.Constructor(SchemaType schema)
        && schema.owner() instanceof CheckedModule home) {
      return locals(home, schema.syntax().parameters());
    }
    return valueOf(module, callee) instanceof Value(CheckedModule home, Expr.Lambda lambda)
        ? locals(home, lambda.parameters())
        : List.of();
  }

  private static List<Meaning> locals(CheckedModule module, List<Expr.Parameter> parameters) {
    return parameters.stream()
        .<Meaning>map(
            each -> new Meaning.Local(module, new Site.Declared(each.name(), each.type(), true)))
        .toList();
  }

  /** Follows a name to the expression that first gives it a value. */
  private @Nullable Value valueOf(CheckedModule module, Expr expr) {
    if (followed == FURTHEST) {
      return null;
    }
    followed++;
    try {
      return switch (expr) {
        case Expr.Name name -> valueOf(bound(module, name, module.bindings().find(name)));
        case Expr.Select select ->
            valueOf(selected(module, select.target(), select, select.name().name()));
        default -> new Value(module, expr);
      };
    } finally {
      followed--;
    }
  }

  private @Nullable Value valueOf(List<Meaning> meanings) {
    return switch (meanings.isEmpty() ? null : meanings.getFirst()) {
      case Meaning.Global global
          when global.statements().getFirst() instanceof Stmt.Assign assign ->
          valueOf(global.module(), assign.value());
      case Meaning.Local(CheckedModule module, Site.Target(_, Stmt.Assign assign, _)) ->
          valueOf(module, assign.value());
      case Meaning.Local(CheckedModule module, Site.Key key) when key.entry().path().size() == 1 ->
          valueOf(module, key.entry().value());
      case null, default -> null;
    };
  }
}
