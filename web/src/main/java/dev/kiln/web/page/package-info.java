/** What each page shows. The templates in {@code src/main/jte} lay these records out. */
package dev.kiln.web.page;
