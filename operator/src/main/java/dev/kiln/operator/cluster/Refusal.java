package dev.kiln.operator.cluster;

import java.util.List;

/** Why a request failed. {@link Replies} decides that, so that no one else reads a message. */
public sealed interface Refusal {
  /** The same request may succeed in a moment. */
  sealed interface Temporary extends Refusal {}

  /** The object that was sent is at fault, and no webhook or policy that may change. */
  sealed interface OfObject extends Refusal {}

  /** No answer came, so a write may or may not have happened. */
  record NoAnswer() implements Temporary {}

  /** The server is overloaded, or something that it depends on has failed. */
  record Unavailable() implements Temporary {}

  /** The server does not accept the credentials. */
  record Unauthenticated() implements Refusal {}

  /** The user lacks a right. */
  record Forbidden(String user) implements Refusal {}

  /** A webhook, a policy or a quota stopped the request. */
  record Denied() implements Refusal {}

  /** The object does not exist, or its namespace does not. */
  record NotFound() implements Refusal {}

  /** Nothing is served at the path. That says nothing about whether an object exists. */
  record NotServed() implements Refusal {}

  /** The object exists already, or has another version or UID than the request demands. */
  record Conflict() implements Refusal {}

  /** The resource version of a watch, or of the next page of a list, is too old. */
  record Expired() implements Refusal {}

  /** The object fails validation. */
  record Invalid(List<Cause> causes) implements OfObject {}

  /** The object would change fields that cannot be changed. */
  record Immutable(List<String> fields) implements OfObject {}

  /** The object is valid, but asks for addresses or ports that are in use. */
  record Allocated() implements OfObject {}

  /** What validation says about one field, without the field's value. */
  record Cause(String field, String detail) {}
}
