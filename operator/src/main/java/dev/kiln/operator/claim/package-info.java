/** What sources tell each other, through their statuses, so that objects can move between them. */
package dev.kiln.operator.claim;
