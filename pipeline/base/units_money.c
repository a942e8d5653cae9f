/* Currencies are never converted, only told apart. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <utf8proc.h>

#include "base/memory.h"
#include "base/units.h"

/* ISO 4217, but for those that spell a word, such as ALL and TOP; and a few that people use in its place. */
static const char CODES[] =
    "AED AFN AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BOB BRL BSD BTN BWP BYN BZD CAD CDF CHF CLP "
    "CNY COP CRC CUP CVE CZK DJF DKK DOP DZD EGP ERN ETB EUR FJD FKP GBP GEL GHS GIP GMD GNF GTQ GYD HKD HNL HTG HUF "
    "IDR ILS INR IQD IRR ISK JMD JOD JPY KES KGS KHR KMF KPW KRW KWD KYD KZT LAK LBP LKR LRD LSL LYD MAD MDL MGA MKD "
    "MMK MNT MOP MRU MUR MVR MWK MXN MYR MZN NAD NGN NIO NOK NPR NZD OMR PAB PEN PGK PHP PKR PLN PYG QAR RON RSD RUB "
    "RWF SAR SBD SCR SDG SEK SGD SHP SLE SOS SRD SSP STN SYP SZL THB TJS TMT TND TRY TTD TWD TZS UAH UGX USD UYU UZS "
    "VES VND VUV WST XAF XCD XOF XPF YER ZAR ZMW ZWG";

static const char DOLLARS[] = "USD CAD AUD NZD SGD HKD TWD FJD JMD TTD BBD BSD BZD GYD LRD NAD SBD SRD XCD MXN ARS CLP "
                              "COP BRL UYU DOP CUP NIO";

/* Each stands for any of its codes. */
static const struct {
    const char *sign, *codes;
} SIGNS[] = {
    {"$", DOLLARS},      {"dollar", DOLLARS},
    {"R$", "BRL"},       {"€", "EUR"},
    {"euro", "EUR"},     {"£", "GBP EGP SSP SDG LBP SYP"},
    {"¥", "JPY CNY"},    {"RMB", "CNY"},
    {"₹", "INR"},        {"Rs", "INR PKR LKR NPR MUR SCR"},
    {"₦", "NGN"},        {"₱", "PHP"},
    {"KSh", "KES"},      {"CFA", "XOF XAF"},
    {"FCFA", "XOF XAF"}, {"MT", "MZN"},
    {"usd", "USD"},      {"eur", "EUR"},
    {"gbp", "GBP"},
};

static size_t capitals_at(const char *text)
{
    size_t n = 0;
    while (isupper((unsigned char)text[n]))
        n++;
    return n;
}

static bool is_among(const char *code, const char *codes)
{
    return strlen(code) == 3 && capitals_at(code) == 3 && strstr(codes, code);
}

/* A sign may have up to two capitals before it, as in US$. */
static size_t sign_length(const char *text)
{
    size_t capitals = capitals_at(text);
    utf8proc_int32_t sign;
    utf8proc_ssize_t n = utf8proc_iterate((const utf8proc_uint8_t *)text + capitals, -1, &sign);
    return capitals <= 2 && n > 0 && utf8proc_category(sign) == UTF8PROC_CATEGORY_SC ? capitals + (size_t)n : 0;
}

int currency_at(const char *text, currency *found)
{
    size_t n = sign_length(text), letters = 0;
    while (isalpha((unsigned char)text[letters]))
        letters++;
    snprintf(found->text, sizeof found->text, "%.*s", (int)(n ? n : letters), text);
    if (n || is_among(found->text, CODES))
        return (int)strlen(found->text);
    for (int i = 0; i < LENGTH(SIGNS); i++) {
        n = strlen(SIGNS[i].sign);
        if (strncasecmp(text, SIGNS[i].sign, n) == 0 && (letters == n || (letters == n + 1 && text[n] == 's'))) {
            snprintf(found->text, sizeof found->text, "%s", SIGNS[i].sign);
            return (int)letters;
        }
    }
    *found = (currency){""};
    return 0;
}

/* NULL for a sign that is not listed. US$ is the dollar whose code starts so. */
static const char *codes_of(const currency *c, currency *code)
{
    for (int i = 0; i < LENGTH(SIGNS); i++)
        if (strcmp(c->text, SIGNS[i].sign) == 0)
            return SIGNS[i].codes;
    size_t capitals = capitals_at(c->text);
    for (const char *dollar = DOLLARS; c->text[capitals] == '$' && dollar < DOLLARS + sizeof DOLLARS; dollar += 4)
        if (strncmp(dollar, c->text, capitals) == 0) {
            snprintf(code->text, sizeof code->text, "%.3s", dollar);
            return code->text;
        }
    return capitals == 3 ? c->text : NULL;
}

bool currency_may_be(currency a, currency b)
{
    currency room[2];
    const char *ours = codes_of(&a, &room[0]), *theirs = codes_of(&b, &room[1]);
    if (!ours || !theirs)
        return strcmp(a.text, b.text) == 0 || capitals_at(a.text) == 3 || capitals_at(b.text) == 3;
    for (size_t i = 0; i < strlen(ours); i += 4)
        if (memmem(theirs, strlen(theirs), ours + i, 3))
            return true;
    return false;
}
