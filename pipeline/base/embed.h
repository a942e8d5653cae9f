/* Compiles a text file into the program, so that it runs without a checkout. */
#ifndef BASE_EMBED_H
#define BASE_EMBED_H

/* Defines `const char name[]` as the file's text. `path` starts at the repository's root. */
#define EMBED_TEXT(name, path)                                                                                         \
    __asm__(".pushsection .rodata\n.global " #name "\n" #name ":\n.incbin \"" path "\"\n.byte 0\n.popsection");        \
    extern const char name[] /* NOLINT(bugprone-macro-parentheses): a declarator */

#endif
