/* Reading a text file line by line and word by word, with errors that name the file and the line. */
#ifndef TEXT_H
#define TEXT_H

#include <stddef.h>

typedef struct {
    const char *path;
    int line;         /* the number of the current line */
    char *rest;       /* what is left of it */
    char *next;       /* the start of the line after it, or NULL if no line end closed it */
    char *characters; /* the whole file; free() it when done */
} Text;

/* Every error ends here, and this ends the program. Put your own handling in its place. `text` may be NULL. */
void text_fail(const Text *text, const char *format, ...);
/* Like realloc, but it does not return without the memory. */
void *text_resize(void *memory, size_t count, size_t size);

Text text_open(const char *path);
/* Goes to the next line that is neither blank nor a comment (# or %). Returns 0 at the end of the file. */
int text_next_line(Text *text);
/* The next word of the line, or "" after the last. */
char *text_word(Text *text);
/* A word as a number, or NAN. The exponent may be written with D, as Fortran does. */
double text_value(const char *word);
/* The same, but what is no number is an error. */
double text_as_number(const Text *text, const char *word);
/* The next word as a number, or as an integer within bounds. */
double text_number(Text *text);
int text_integer(Text *text, const char *what, int lowest, int highest);

#endif
