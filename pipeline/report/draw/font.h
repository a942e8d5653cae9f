/* Chooses an installed font for a label, and puts the label in the form that libgd can draw. */
#ifndef REPORT_FONT_H
#define REPORT_FONT_H

#include <stdbool.h>

typedef struct fonts fonts; /* read-only once open, so threads share it */

/* NULL if no scalable font is installed. DERISK_FONT names a family to prefer. */
fonts *fonts_open(void);
void fonts_close(fonts *set); /* NULL is fine */

/* `text` in the order of drawing, with everything but ASCII as character references, and an ellipsis for what no
 * font has. Sets *path to the font's file. The caller frees the result. */
char *fonts_prepare(const fonts *set, const char *text, bool bold, const char **path);
bool fonts_can_draw(const fonts *set, const char *text); /* all of it, in one font */
/* The Debian package to install for the first letter of `text` that no font has, or NULL if none would help. */
const char *fonts_package_for(const fonts *set, const char *text);

#endif
