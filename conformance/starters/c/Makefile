CFLAGS = -O3
WARNINGS = -std=c99 -pedantic -Wall -Wextra
SOURCES = text.c tides_read.c tides.c driver.c

tides: $(SOURCES) text.h tides.h
	$(CC) $(WARNINGS) $(CFLAGS) $(LDFLAGS) -o $@ $(SOURCES) -lm

.PHONY: clean
clean:
	rm -f tides
