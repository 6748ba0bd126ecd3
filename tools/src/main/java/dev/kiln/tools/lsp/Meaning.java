package dev.kiln.tools.lsp;

import static java.util.Objects.requireNonNull;

import dev.kiln.engine.check.CheckedModule;
import dev.kiln.engine.source.Span;
import dev.kiln.engine.syntax.Expr;
import dev.kiln.engine.syntax.Stmt;
import dev.kiln.engine.type.Namespace;
import dev.kiln.engine.type.SchemaType;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** What a name stands for. Two meanings that share a declaration are one thing to a user. */
sealed interface Meaning {
  String name();

  /** Returns the names that declare it, the most telling first. */
  List<Span> declarations();

  /** A variable, a schema or a type alias, with the statements that give it. */
  record Global(CheckedModule module, String name, List<Stmt> statements) implements Meaning {
    @Override
    public List<Span> declarations() {
      return statements.stream()
          .flatMap(statement -> namesOf(statement).stream())
          .filter(each -> each.name().equals(name))
          .map(Expr.Name::span)
          .toList();
    }

    static List<Expr.Name> namesOf(Stmt statement) {
      return switch (statement) {
        case Stmt.Schema schema -> List.of(schema.name());
        case Stmt.TypeAlias alias -> List.of(alias.name());
        default -> Stmt.assigned(statement);
      };
    }
  }

  /** An attribute that a schema's code can name. */
  record Attribute(SchemaType schema, String name) implements Meaning {
    SchemaType.Attribute attribute() {
      return requireNonNull(schema.visible(name));
    }

    @Override
    public List<Span> declarations() {
      return Stream.concat(
              Stream.of(attribute()),
              family().stream().map(each -> each.visible(name)).filter(Objects::nonNull))
          .map(SchemaType.Attribute::span)
          .distinct()
          .toList();
    }

    /** Returns the schema, and then all that it inherits from, mixes in or is a mixin for. */
    List<SchemaType> family() {
      List<SchemaType> all = new ArrayList<>(List.of(schema));
      for (int i = 0; i < all.size(); i++) {
        SchemaType.Shape shape = all.get(i).shape();
        Stream.of(
                shape.parents().stream(), shape.mixins().stream(), Stream.ofNullable(shape.host()))
            .flatMap(related -> related)
            .filter(related -> !all.contains(related))
            .forEach(all::add);
      }
      return all;
    }
  }

  /** A parameter, a variable of a lambda or a loop, or a key of a plain dict. */
  record Local(CheckedModule module, Site declaration) implements Meaning {
    @Override
    public String name() {
      return declaration.name().name();
    }

    @Override
    public List<Span> declarations() {
      return List.of(declaration.name().span());
    }
  }

  /** The name of an import. */
  record Import(Namespace module, Stmt.Import statement) implements Meaning {
    @Override
    public String name() {
      return statement.alias().name();
    }

    @Override
    public List<Span> declarations() {
      return List.of(statement.alias().span());
    }
  }

  /** A builtin, a member of a system module, or a method of strings. */
  record Native(Namespace module, String name) implements Meaning {
    @Override
    public List<Span> declarations() {
      return List.of();
    }
  }
}
