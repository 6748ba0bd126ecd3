package dev.kiln.tools.lsp;

import dev.kiln.engine.check.CheckedModule;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.type.SchemaType;
import dev.kiln.engine.type.Type;
import dev.kiln.engine.type.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.lsp4j.Hover;
import org.eclipse.lsp4j.MarkupContent;
import org.eclipse.lsp4j.MarkupKind;
import org.jspecify.annotations.Nullable;

/** Says in KCL what a name is, for hover and for completion. */
final class Descriptions {
  private static final int MOST_ATTRIBUTES = 30;
  private static final int LONGEST_VALUE = 80;

  private Descriptions() {}

  static Hover hover(Caret caret) {
    Meaning meaning = caret.meanings().getFirst();
    String code = line(meaning);
    if (meaning instanceof Meaning.Global global
        && global.statements().getFirst() instanceof Stmt.Schema
        && global.module().type(global.name()) instanceof SchemaType schema) {
      code += attributes(schema);
    }
    String text = "```kcl\n" + code + "\n```\n\n" + new Docs().of(meaning);
    return new Hover(
        new MarkupContent(MarkupKind.MARKDOWN, text.strip()),
        caret.program().range(caret.site().span()));
  }

  /** Returns the declaration of a meaning, on one line. */
  static String line(Meaning meaning) {
    return switch (meaning) {
      case Meaning.Global global -> global(global);
      case Meaning.Attribute attribute -> attribute(attribute);
      case Meaning.Import imported -> "import " + imported.statement().module();
      case Meaning.Native member -> typed(member.name(), member.module().member(member.name()));
      case Meaning.Local local -> typed(local.name(), typeOf(local));
    };
  }

  private static String global(Meaning.Global global) {
    Stmt first = global.statements().getFirst();
    if (first instanceof Stmt.Schema || first instanceof Stmt.TypeAlias) {
      return first.span().text().replaceAll("\\s+", " ").replaceFirst(":$", "");
    }
    String line = typed(global.name(), global.module().member(global.name()));
    return global.statements().size() == 1
            && first instanceof Stmt.Assign(_, _, _, Expr.Literal value)
        ? line + valued(value)
        : line;
  }

  private static String attribute(Meaning.Attribute meaning) {
    SchemaType.Attribute attribute = meaning.attribute();
    for (SchemaType schema : meaning.family()) {
      for (Stmt statement : schema.syntax().body()) {
        if (statement instanceof Stmt.Attribute written
            && written.name().span().equals(attribute.span())) {
          return attribute.span().text()
              + (written.optional() ? "?: " : ": ")
              + written.type().span().text()
              + valued(written.value());
        }
      }
    }
    return typed(meaning.name(), attribute.type());
  }

  private static String valued(@Nullable Expr value) {
    if (value == null) {
      return "";
    }
    String text = value.span().text();
    return " = " + (text.length() > LONGEST_VALUE || text.contains("\n") ? "..." : text);
  }

  private static String attributes(SchemaType schema) {
    List<String> lines =
        schema.shape().attributes().entrySet().stream()
            .filter(each -> each.getValue().declared())
            .limit(MOST_ATTRIBUTES + 1)
            .map(each -> "\n    " + attribute(new Meaning.Attribute(schema, each.getKey())))
            .collect(Collectors.toCollection(ArrayList::new));
    if (lines.size() > MOST_ATTRIBUTES) {
      lines.set(MOST_ATTRIBUTES, "\n    ...");
    }
    return ":" + String.join("", lines);
  }

  private static Type typeOf(Meaning.Local local) {
    CheckedModule module = local.module();
    return switch (local.declaration()) {
      case Site.Declared declared ->
          declared.type() != null
              ? module.typeIfResolved(declared.type())
              : module.typeOf(declared.name());
      case Site.Target(_, Stmt.Assign assign, _) ->
          assign.type() != null
              ? module.typeIfResolved(assign.type())
              : Types.basic(module.typeOf(assign.value()));
      case Site.Key key when key.depth() == key.entry().path().size() - 1 ->
          Types.basic(module.typeOf(key.entry().value()));
      default -> Type.Basic.ANY;
    };
  }

  static String typed(String name, @Nullable Type type) {
    if (!(type instanceof Type.Function function)) {
      return type == null ? name : name + ": " + type;
    }
    Stream<String> parameters =
        function.parameters().stream()
            .map(each ->
                (each.name().isEmpty() ? "" : each.name() + ": ")
                    + each.type()
                    + (each.optional() ? " = ..." : ""));
    return Stream.concat(function.variadic() ? Stream.of("*args") : Stream.empty(), parameters)
        .collect(Collectors.joining(", ", name + "(", ") -> " + Types.basic(function.result())));
  }
}
