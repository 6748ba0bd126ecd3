/** Where a value of a program's result, or a field of a KclSource's object, was set. */
package dev.kiln.view.why;
