# Make would choose f77 by itself. Name another compiler with: make FC=ifx WARNINGS=
ifeq ($(origin FC),default)
FC = gfortran
endif
FFLAGS = -O3 -funroll-loops
WARNINGS = -std=f2008 -pedantic -Wall -Wextra
# Each module comes before those that use it.
SOURCES = text_files.f90 tides_read.f90 tides.f90 folders.f90 driver.f90

tides: $(SOURCES)
	$(FC) $(WARNINGS) $(FFLAGS) $(LDFLAGS) -o $@ $(SOURCES)

.PHONY: clean
clean:
	rm -f tides *.mod
