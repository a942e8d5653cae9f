#include "report/draw/font.h"

#include <fontconfig/fontconfig.h>
#include <stdlib.h>
#include <string.h>
#ifdef HAVE_FRIBIDI
#include <fribidi.h>
#endif

#include "base/memory.h"
#include "base/text.h"

enum { ELLIPSIS = 0x2026, LAST_DRAWABLE = 0xffff /* libgd garbles what lies beyond */ };

struct fonts {
    FcConfig *config;
    FcFontSet *by_weight[2]; /* regular and bold, each in order of preference */
};

static FcFontSet *sorted_fonts(FcConfig *config, int weight)
{
    const char *const families[] = {getenv("DERISK_FONT"), "Liberation Sans", "DejaVu Sans", "sans-serif"};
    FcPattern *wanted = FcPatternCreate();
    for (int i = 0; i < LENGTH(families); i++)
        if (families[i])
            FcPatternAddString(wanted, FC_FAMILY, (const FcChar8 *)families[i]);
    FcPatternAddInteger(wanted, FC_WEIGHT, weight);
    FcPatternAddBool(wanted, FC_SCALABLE, FcTrue);
    FcConfigSubstitute(config, wanted, FcMatchPattern);
    FcDefaultSubstitute(wanted);
    FcResult result;
    FcFontSet *sorted = FcFontSort(config, wanted, FcTrue, NULL, &result);
    FcPatternDestroy(wanted);
    return sorted;
}

fonts *fonts_open(void)
{
    fonts *set = NEW(fonts, 1);
    set->config = FcInitLoadConfigAndFonts();
    for (int bold = 0; bold < 2; bold++) {
        if (set->config)
            set->by_weight[bold] = sorted_fonts(set->config, bold ? FC_WEIGHT_BOLD : FC_WEIGHT_REGULAR);
        if (!set->by_weight[bold] || set->by_weight[bold]->nfont == 0) {
            fonts_close(set);
            return NULL;
        }
    }
    return set;
}

void fonts_close(fonts *set)
{
    if (!set)
        return;
    for (int bold = 0; bold < 2; bold++)
        if (set->by_weight[bold])
            FcFontSetDestroy(set->by_weight[bold]);
    if (set->config)
        FcConfigDestroy(set->config);
    free(set);
}

static bool has_glyph(const FcPattern *font, FcChar32 code)
{
    FcCharSet *glyphs;
    return code <= LAST_DRAWABLE && FcPatternGetCharSet(font, FC_CHARSET, 0, &glyphs) == FcResultMatch &&
           FcCharSetHasChar(glyphs, code);
}

static const FcPattern *best_font(const FcFontSet *sorted, const FcChar32 *codes, int n)
{
    const FcPattern *best = sorted->fonts[0];
    int most = -1;
    for (int f = 0; f < sorted->nfont && most < n; f++) {
        FcBool outline = FcFalse;
        int covered = 0;
        FcPatternGetBool(sorted->fonts[f], FC_OUTLINE, 0, &outline);
        for (int i = 0; i < n; i++)
            covered += has_glyph(sorted->fonts[f], codes[i]);
        if (outline && covered > most) {
            most = covered;
            best = sorted->fonts[f];
        }
    }
    return best;
}

/* libgd draws from left to right and joins nothing, so Arabic and Hebrew are ordered and shaped here. */
static FcChar32 *drawing_order(const char *text, int *n)
{
    int size = (int)strlen(text);
    FcChar32 *codes = NEW(FcChar32, size + 1);
    *n = 0;
    for (int at = 0, step; (step = FcUtf8ToUcs4((const FcChar8 *)text + at, &codes[*n], size - at)) > 0; at += step) {
        if (codes[*n] < ' ')
            codes[*n] = ' ';
        ++*n;
    }
#ifdef HAVE_FRIBIDI
    FcChar32 *written = COPY(codes, size + 1);
    FriBidiParType direction = FRIBIDI_PAR_LTR;
    if (*n > 0 && fribidi_log2vis(written, *n, &direction, codes, NULL, NULL, NULL))
        *n = fribidi_remove_bidi_marks(codes, *n, NULL, NULL, NULL);
    free(written);
#endif
    return codes;
}

char *fonts_prepare(const fonts *set, const char *text, bool bold, const char **path)
{
    int n;
    FcChar32 *codes = drawing_order(text, &n), last = 0;
    const FcPattern *font = best_font(set->by_weight[bold], codes, n);
    FcChar8 *file = NULL;
    FcPatternGetString(font, FC_FILE, 0, &file);
    *path = file ? (const char *)file : "";
    text_buffer out = {0};
    for (int i = 0; i < n; i++) {
        FcChar32 code = has_glyph(font, codes[i]) ? codes[i] : ELLIPSIS;
        char ascii = (char)code;
        if (code < 0x7f && code != '&')
            text_add_bytes(&out, &ascii, 1);
        else if (code != ELLIPSIS || last != ELLIPSIS)
            text_add(&out, "&#%u;", code);
        last = code;
    }
    free(codes);
    return text_take(&out);
}

bool fonts_can_draw(const fonts *set, const char *text)
{
    int n, drawn = 0;
    FcChar32 *codes = drawing_order(text, &n);
    const FcPattern *font = best_font(set->by_weight[0], codes, n);
    while (drawn < n && has_glyph(font, codes[drawn]))
        drawn++;
    free(codes);
    return drawn == n;
}

static bool is_chinese_japanese_or_korean(FcChar32 code)
{
    return (code >= 0x2e80 && code <= 0x9fff) || (code >= 0xac00 && code <= 0xd7ff);
}

const char *fonts_package_for(const fonts *set, const char *text)
{
    int n;
    FcChar32 *codes = drawing_order(text, &n);
    const char *package = NULL;
    for (int i = 0; !package && i < n; i++)
        if (codes[i] <= LAST_DRAWABLE && !has_glyph(best_font(set->by_weight[0], &codes[i], 1), codes[i]))
            package = is_chinese_japanese_or_korean(codes[i]) ? "fonts-noto-cjk" : "fonts-noto-core";
    free(codes);
    return package;
}
