#include "text.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS " \t\r"

void text_fail(const Text *text, const char *format, ...)
{
    if (text && text->line)
        fprintf(stderr, "%s:%d: ", text->path, text->line);
    else if (text)
        fprintf(stderr, "%s: ", text->path);
    va_list values;
    va_start(values, format);
    vfprintf(stderr, format, values);
    va_end(values);
    fputc('\n', stderr);
    exit(2);
}

void *text_resize(void *memory, size_t count, size_t size)
{
    memory = realloc(memory, count * size);
    if (!memory)
        text_fail(NULL, "out of memory");
    return memory;
}

Text text_open(const char *path)
{
    Text text = {.path = path};
    FILE *file = fopen(path, "rb");
    if (!file)
        text_fail(&text, "cannot be read: %s", strerror(errno));
    size_t size = 0;
    for (size_t room = 65536; !feof(file); room *= 2) {
        text.characters = text_resize(text.characters, room + 1, 1);
        size += fread(text.characters + size, 1, room - size, file);
        if (ferror(file))
            text_fail(&text, "cannot be read: %s", strerror(errno));
    }
    fclose(file);
    text.characters[size] = '\0';
    if (strlen(text.characters) < size)
        text_fail(&text, "this is not plain text; if it is compressed, unpack it");
    int has_byte_order_mark = strncmp(text.characters, "\xEF\xBB\xBF", 3) == 0;
    text.next = text.characters + (has_byte_order_mark ? 3 : 0);
    return text;
}

int text_next_line(Text *text)
{
    while (text->next && *text->next) {
        text->line++;
        text->rest = text->next + strspn(text->next, BLANKS);
        text->next = strchr(text->rest, '\n');
        if (text->next)
            *text->next++ = '\0';
        if (*text->rest && *text->rest != '#' && *text->rest != '%')
            return 1;
    }
    return 0;
}

char *text_word(Text *text)
{
    char *word = text->rest + strspn(text->rest, BLANKS);
    text->rest = word + strcspn(word, BLANKS);
    if (*text->rest)
        *text->rest++ = '\0';
    return word;
}

double text_value(const char *word)
{
    char copy[64], *end;
    if (!*word || strlen(word) >= sizeof copy || word[strspn(word, "0123456789+-.eEdD")])
        return NAN;
    char *exponent = strpbrk(strcpy(copy, word), "dD");
    if (exponent)
        *exponent = 'e';
    double value = strtod(copy, &end);
    return !*end && fabs(value) < 1e30 ? value : NAN;
}

double text_as_number(const Text *text, const char *word)
{
    double value = text_value(word);
    if (isnan(value))
        text_fail(text, "a number is expected, not '%.40s'", word);
    return value;
}

double text_number(Text *text) { return text_as_number(text, text_word(text)); }

int text_integer(Text *text, const char *what, int lowest, int highest)
{
    double value = text_number(text);
    if (value != floor(value) || value < lowest || value > highest)
        text_fail(text, "the %s must be a whole number from %d to %d, not %g", what, lowest, highest, value);
    return (int)value;
}
