/** What a user can ask the operator to do. */
package dev.kiln.view.action;
