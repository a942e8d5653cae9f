/* A text is read word by word. "Per" or a slash puts what follows below the line, up to the next comma. */
#include "base/units.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"

/* Sizes are in kg, litres, km and hours. One below 0 is unknown, and fits only itself. */
enum { OWN_LABEL = -1, ANY_STRETCH = -2, GALLON = -3, QUINTAL = -4, NO_FIXED_SIZE = -5 };

typedef enum { PLAIN, TON, POUND, ADVERB, REMARK, OPENS_REMARK, PER } word_kind;

typedef struct {
    dimension of;
    double size;
    word_kind kind;
    const char *words; /* with bars between them; each may end in an s */
} meaning;

static const meaning MEANINGS[] = {
    {UNIT_WEIGHT, 1000, PLAIN, "t|mt|m.t|m/t|tonne|metric ton|metric tonne|tonelada|tonnen|т"},
    {UNIT_WEIGHT, 1000, TON, "ton"},
    {UNIT_WEIGHT, 1e6, PLAIN, "kt|kilotonne"},
    {UNIT_WEIGHT, 1, PLAIN, "kg|kilo|kilogram|kilogramme|kilogramo|kilogramm|кг"},
    {UNIT_WEIGHT, 0.001, PLAIN, "g|gram|gramme"},
    {UNIT_WEIGHT, 0.45359237, POUND, "lb|pound"},
    {UNIT_WEIGHT, 0.45359237 / 16, POUND, "oz|ounce"},
    {UNIT_WEIGHT, 0.45359237 * 2000, PLAIN, "short ton|us ton"},
    {UNIT_WEIGHT, 0.45359237 * 2240, PLAIN, "long ton"},
    {UNIT_WEIGHT, QUINTAL, PLAIN, "quintal|cwt"},
    {UNIT_WEIGHT, NO_FIXED_SIZE, PLAIN, "stone|maund|bushel"},
    {UNIT_VOLUME, 1000, PLAIN, "m3|m³|m^3|cbm|cu m|cu. m|cubic m|cubic metre|cubic meter"},
    {UNIT_VOLUME, 1, PLAIN, "l|ltr|litre|liter|litro|dm3|dm³"},
    {UNIT_VOLUME, 0.001, PLAIN, "ml|cm3|cm³"},
    {UNIT_VOLUME, 28.316846592, PLAIN, "ft3|ft³|cft|cuft|cu ft|cu. ft|cubic ft|cubic feet|cubic foot"},
    {UNIT_VOLUME, 3.785411784, PLAIN, "us gal|us gallon"},
    {UNIT_VOLUME, 4.54609, PLAIN, "imp gal|imperial gallon"},
    {UNIT_VOLUME, GALLON, PLAIN, "gal|gallon"},
    {UNIT_DISTANCE, 1, PLAIN, "km|kilometre|kilometer|kilomètre|kilómetro|км"},
    {UNIT_DISTANCE, 0.001, PLAIN, "m|metre|meter"},
    {UNIT_DISTANCE, 1.609344, PLAIN, "mi|mile"},
    {UNIT_DISTANCE, 1.852, PLAIN, "nm|nmi|nautical mile"},
    {UNIT_DISTANCE, 0.0003048, PLAIN, "ft|feet|foot"},
    {UNIT_DURATION, 1, PLAIN, "h|hr|hour|heure|hora|std|stunden|h:mm|hh:mm|h:min|h:mm:ss|hh:mm:ss"},
    {UNIT_DURATION, 1.0 / 60, PLAIN, "m|min|minute|minuto|minuten"},
    {UNIT_DURATION, 1.0 / 3600, PLAIN, "s|sec|second"},
    {UNIT_DURATION, 24, PLAIN, "d|day|jour|día|dia|tag|tage"},
    {UNIT_DURATION, 168, PLAIN, "wk|week"},
    {UNIT_DURATION, NO_FIXED_SIZE, PLAIN, "month|yr|year|shift"},
    {UNIT_DURATION, 1, ADVERB, "hourly"},
    {UNIT_DURATION, 24, ADVERB, "daily"},
    {UNIT_DURATION, 168, ADVERB, "weekly"},
    {UNIT_DURATION, NO_FIXED_SIZE, ADVERB, "monthly"},
    {UNIT_DURATION, ANY_STRETCH, PLAIN, "while"},
    {UNIT_ITEMS, 1, PLAIN, "item|unit|pc|piece|bag|sack|box|boxes|carton|ctn|crate|kit|pallet|bale|drum|jerrycan"},
    {UNIT_ITEMS, 1, PLAIN, "container|teu|bottle|pack|parcel|roll|ration"},
    {UNIT_TRIPS, 1, PLAIN, "trip|journey"},
    {UNIT_SHARE, 1, PLAIN, "fraction"},
    {UNIT_SHARE, 0.01, PLAIN, "%|pct|percent|per cent"},
    {UNIT_ANGLE, 1, PLAIN, "°|°n|°e|deg|degree|dd"},
    {UNIT_ANGLE, NO_FIXED_SIZE, PLAIN, "°s|°w"},
    {UNIT_SCALE, 0.01, PLAIN, "cent|¢|pence"},
    {UNIT_SCALE, 100, PLAIN, "100|hundred"},
    {UNIT_SCALE, 1000, PLAIN, "k|000|1000|1,000|1 000|x1000|x 1000|thousand"},
    {UNIT_SCALE, 1e6, PLAIN, "million"},
    {UNIT_SCALE, 0.001, PLAIN, "thousandth"},
    {UNIT_SCALE, 1e-6, PLAIN, "millionth"},
    {DIMENSIONS, 0, PER, "per|/|par|por|pro"},
    {DIMENSIONS, 0, REMARK, "in|of|a|and|each|gross|net|approx|approximate|about|est|estimate|estimated|avg|average"},
    {DIMENSIONS, 0, REMARK, "max|maximum|minimum|total|optional|required|needed|requested|planned|actual|available"},
    {DIMENSIONS, 0, REMARK, "usable|loaded|empty|one way|road|decimal|number|vehicle|truck|boat|driver|cost|price"},
    {DIMENSIONS, 0, REMARK, "dry|wet|all|new|old|raw|own|us|flight|flying|driving"},
    {DIMENSIONS, 0, OPENS_REMARK, "incl|including|excl|excluding|with|without|at|by"},
};

/* Two dimensions in one word. */
static const struct {
    const char *words;
    double kmh;
} SPEEDS[] = {{"kmh|kph|kmph", 1}, {"mph", 1.609344}, {"kn|kt|knot", 1.852}};

/* Bytes of other scripts count as letters, but for those that start a no-break space, a sign or a bracket of full
 * width. */
static bool is_in_word(const char *c)
{
    return isalnum((unsigned char)*c) || ((*c & 0x80) && !strchr("\xC2\xE2\xEF", *c));
}

/* Of the longest of the `words` that `text` starts with, or 0. */
static int length_at(const char *text, const char *words)
{
    size_t longest = 0;
    for (size_t n; words && *words; words += n + (words[n] == '|')) {
        n = strcspn(words, "|");
        if (n == 0 || strncasecmp(text, words, n) != 0)
            continue;
        const char *end = text + n;
        bool ends_in_letter = isalnum((unsigned char)words[n - 1]);
        end += ends_in_letter && n > 1 && strncasecmp(end, "s", 1) == 0;
        size_t length = (size_t)(end - text);
        if (length > longest && !(ends_in_letter && is_in_word(end)))
            longest = length;
    }
    return (int)longest;
}

static bool has(const unit *u, dimension of)
{
    return u->above[of] != 0 || u->below[of] != 0;
}

typedef struct {
    meaning sense;
    int length;
    bool is_wanted;
} word;

/* The longest word wins, and then one that the goal has use for. */
static void consider(word *best, meaning sense, int length, const unit_goal *goal)
{
    bool is_wanted = sense.of >= UNIT_SCALE || has(&goal->wanted, sense.of);
    if (length > best->length || (length && length == best->length && is_wanted && !best->is_wanted))
        *best = (word){sense, length, is_wanted};
}

/* "Pallet" names the label "pallets" too. */
static int label_length(const char *text, const char *label)
{
    size_t n = label ? strlen(label) : 0;
    n -= n > 2 && label[n - 1] == 's';
    if (n == 0 || strncasecmp(text, label, n) != 0)
        return 0;
    n += tolower((unsigned char)text[n]) == 's';
    return is_in_word(text + n) ? 0 : (int)n;
}

static word word_at(const char *text, const unit_goal *goal, currency *money)
{
    word best = {.length = 0};
    const char *labels[] = {[UNIT_WEIGHT] = goal->labels.weight, [UNIT_VOLUME] = goal->labels.volume};
    for (dimension of = UNIT_WEIGHT; of <= UNIT_VOLUME; of++)
        if (goal->wanted.above[of] == OWN_LABEL || goal->wanted.below[of] == OWN_LABEL)
            consider(&best, (meaning){of, OWN_LABEL, PLAIN, NULL}, label_length(text, labels[of]), goal);
    for (int i = 0; i < LENGTH(MEANINGS); i++)
        consider(&best, MEANINGS[i], length_at(text, MEANINGS[i].words), goal);
    double period = goal->labels.period_hours > 0 ? goal->labels.period_hours : OWN_LABEL;
    consider(&best, (meaning){UNIT_DURATION, period, PLAIN, NULL}, length_at(text, "period|point"), goal);
    meaning as_money = {UNIT_MONEY, 1, PLAIN, NULL};
    consider(&best, (meaning){UNIT_MONEY, goal->wanted.above[UNIT_MONEY] < 0 ? OWN_LABEL : 1, PLAIN, NULL},
             label_length(text, goal->labels.money), goal);
    consider(&best, as_money, currency_at(text, money), goal);
    consider(&best, as_money, length_at(text, "money"), goal);
    if (*text == 'k' && !best.length && currency_at(text + 1, money)) /* kUSD */
        best = (word){{UNIT_SCALE, 1000, PLAIN, NULL}, 1, true};
    return best;
}

static void state(unit *u, double *slot, double size)
{
    u->is_muddled |= *slot != 0 && *slot != size;
    *slot = size;
    u->known++;
}

typedef struct {
    unit found, aside; /* the second within a remark, as in "incl. fuel at 30 l/100 km" */
    bool is_below, in_remark, remark_has_amount;
    bool is_prose;                    /* in which a lone letter is a unit only if the goal has use for it */
    bool follows_per, follows_number; /* the latter as in "25 kg bags", where the kg only describe */
} reader;

static int read_speed(reader *r, const char *text, const unit_goal *goal)
{
    for (int i = 0; i < LENGTH(SPEEDS); i++) {
        int length = length_at(text, SPEEDS[i].words);
        if (length && (has(&goal->wanted, UNIT_DISTANCE) || !length_at(text, "kt"))) {
            unit *u = r->in_remark ? &r->aside : &r->found;
            state(u, &u->above[UNIT_DISTANCE], SPEEDS[i].kmh);
            state(u, &u->below[UNIT_DURATION], 1);
            return length;
        }
    }
    return 0;
}

static void take_word(reader *r, word w, currency money)
{
    unit *u = r->in_remark ? &r->aside : &r->found;
    r->is_below |= w.sense.kind == PER;
    r->in_remark |= w.sense.kind == OPENS_REMARK;
    if (w.sense.of == DIMENSIONS || r->follows_number)
        return;
    bool is_below = r->is_below || w.sense.kind == ADVERB;
    state(u, is_below ? &u->below[w.sense.of] : &u->above[w.sense.of], w.sense.size);
    u->has_ton |= w.sense.kind == TON;
    u->has_pound |= w.sense.kind == POUND;
    if (w.sense.of == UNIT_MONEY && *money.text) {
        u->is_muddled |= *u->money.text && !currency_may_be(u->money, money);
        u->money = money;
    }
}

/* In "Min load" it is no minute. */
static bool says_minimum(const char *text, const unit_goal *goal)
{
    if (length_at(text, "min") != 3)
        return false;
    const char *next = text + 3 + strspn(text + 3, " ._-");
    return !has(&goal->wanted, UNIT_DURATION) || (isalnum((unsigned char)*next) && !length_at(next, "per"));
}

/* Returns the length of what it has read, which is at least 1. */
static int read_word(reader *r, const char *text, const unit_goal *goal)
{
    currency money;
    word w = word_at(text, goal, &money);
    r->remark_has_amount |= r->in_remark && r->follows_number && w.length;
    if (r->is_prose && w.length == 1 && isalpha((unsigned char)*text) && !w.is_wanted)
        w.length = 0;
    int length = read_speed(r, text, goal), digits = (int)strspn(text, "0123456789");
    bool is_number = digits && !w.length;
    if (!w.length && !is_in_word(text)) {
        r->is_below &= !strchr(",;(", *text);
        r->in_remark &= !strchr(",;(", *text);
        for (length = 1; (text[length] & 0xC0) == 0x80;)
            length++;
        return length;
    }
    if (is_number && r->follows_per && !r->in_remark) {
        state(&r->found, &r->found.below[UNIT_SCALE], strtod(text, NULL));
        length = (int)strspn(text, "0123456789.");
        is_number = false;
    } else if (!length && w.length) {
        length = w.length;
        if (!says_minimum(text, goal))
            take_word(r, w, money);
    } else if (!length) {
        r->found.unknown++;
        for (length = digits ? digits : 1; !digits && is_in_word(text + length);)
            length++;
    }
    r->follows_per = w.length && w.sense.kind == PER;
    r->follows_number = is_number;
    return length;
}

static unit read_words(const char *text, const unit_goal *goal, bool is_prose)
{
    reader r = {.is_prose = is_prose};
    while (text && *text)
        text += read_word(&r, text, goal);
    double aside = units_factor(&r.aside, goal, 0); /* "by day" may or may not mean days */
    r.found.is_muddled |= !r.remark_has_amount && aside > 0 && aside != 1;
    return r.found;
}

unit units_read(const char *text, const unit_goal *goal)
{
    unit found = read_words(text, goal, false), *u = &found;
    if (found.unknown)
        found = read_words(text, goal, true);
    u->is_muddled |= u->above[UNIT_SCALE] != 0 && u->unknown;
    for (dimension of = 0; of < UNIT_SCALE; of++) /* "Day rate" is a price for each day */
        if (u->above[of] != 0 && u->below[of] == 0 && goal->wanted.above[of] == 0 && goal->wanted.below[of] != 0) {
            u->below[of] = u->above[of];
            u->above[of] = 0;
        }
    return found;
}

static unit_goal goal_for_anything(unit_labels labels)
{
    unit_goal goal = {.labels = labels};
    for (dimension of = 0; of < DIMENSIONS; of++)
        goal.wanted.above[of] = 1;
    return goal;
}

/* A weight may be counted in m³, or in something of the dataset's own. */
static void add_label(unit *u, double *side, const char *label, dimension usual)
{
    unit_goal any = goal_for_anything((unit_labels){0});
    unit named = units_read(label, &any);
    dimension of = named.above[UNIT_WEIGHT] != 0 ? UNIT_WEIGHT : UNIT_VOLUME;
    double scale = named.above[UNIT_SCALE] != 0 ? named.above[UNIT_SCALE] : 1;
    bool is_known = named.above[of] > 0 && !named.unknown && named.known == 1 + (scale != 1);
    side[is_known ? of : usual] = is_known ? named.above[of] * scale : OWN_LABEL;
    u->has_ton |= named.has_ton;
    u->has_pound |= named.has_pound;
}

unit_goal units_goal(const char *text, unit_labels labels)
{
    unit_goal any = goal_for_anything((unit_labels){.period_hours = labels.period_hours});
    unit_goal goal = {units_read(text, &any), labels};
    unit *u = &goal.wanted;
    const char *weight = strstr(text, "weight");
    if (weight)
        add_label(u, weight == text ? u->above : u->below, labels.weight ? labels.weight : "t", UNIT_WEIGHT);
    if (strstr(text, "volume"))
        add_label(u, u->above, labels.volume ? labels.volume : "m3", UNIT_VOLUME);
    if (u->above[UNIT_MONEY] != 0 && units_read(labels.money, &any).above[UNIT_SCALE] != 0)
        u->above[UNIT_MONEY] = OWN_LABEL; /* in a dataset of kUSD, $5 may be either */
    return goal;
}

static void add_side(unit *stated, double *side, const double *more, bool overrides)
{
    for (dimension of = 0; of < DIMENSIONS; of++)
        if (more[of] != 0) {
            stated->is_muddled |= !overrides && side[of] != 0 && side[of] != more[of];
            side[of] = more[of];
        }
}

void units_add(unit *stated, const unit *more, bool overrides)
{
    if (overrides && more->known && more->above[UNIT_MONEY] == 0) /* "2 t" is no 2,000 t under '000 kg */
        stated->above[UNIT_SCALE] = 0;
    add_side(stated, stated->above, more->above, overrides);
    add_side(stated, stated->below, more->below, overrides);
    bool has_two_currencies = *stated->money.text && *more->money.text && !currency_may_be(stated->money, more->money);
    stated->is_muddled |= more->is_muddled || has_two_currencies;
    if (*more->money.text)
        stated->money = more->money;
    stated->known += more->known;
    stated->has_ton |= more->has_ton;
    stated->has_pound |= more->has_pound;
}

static double ratio(double stated, double wanted)
{
    if (stated == 0 || stated == wanted || wanted == ANY_STRETCH)
        return 1;
    return stated > 0 && wanted > 0 ? stated / wanted : NAN;
}

static bool is_rate(const unit *u)
{
    for (dimension of = 0; of < DIMENSIONS; of++)
        if (u->below[of] != 0)
            return true;
    return false;
}

double units_factor(const unit *stated, const unit_goal *goal, double item_weight)
{
    unit u = *stated, wanted = goal->wanted;
    bool is_vague = (u.has_ton && wanted.has_pound) || (u.has_pound && wanted.has_ton); /* of 2,000 lb or 1,000 kg */
    if (u.is_muddled || is_vague)
        return NAN;
    double factor = 1;
    wanted.above[UNIT_SCALE] = wanted.below[UNIT_SCALE] = 1;
    if (!is_rate(&goal->wanted) && wanted.above[UNIT_TRIPS] == 0) /* "hours per trip" are hours */
        u.above[UNIT_TRIPS] = u.below[UNIT_TRIPS] = 0;
    if (u.below[UNIT_ITEMS] != 0 && wanted.below[UNIT_WEIGHT] != 0 && (u.below[UNIT_WEIGHT] != 0 || item_weight > 0)) {
        factor = u.below[UNIT_WEIGHT] != 0 ? 1 : 1 / item_weight; /* "per 50 kg bag" needs none */
        u.below[UNIT_ITEMS] = 0;
    }
    for (dimension of = 0; of < DIMENSIONS; of++)
        factor *= ratio(u.above[of], wanted.above[of]) / ratio(u.below[of], wanted.below[of]);
    return factor;
}

bool units_measure_things(const unit *u)
{
    for (dimension of = UNIT_WEIGHT; of <= UNIT_DURATION; of++)
        if (u->above[of] != 0)
            return true;
    return false;
}
