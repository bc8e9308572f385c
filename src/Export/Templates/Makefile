# `make SOLVER=NAME` builds ./solve. NAME is gradient-descent, lbfgs, lbfgsb or ipopt.
SOLVER ?= {{solver}}

# The flags among these that the compiler accepts.
accepted = $(foreach flag,$(1),$(shell $(CC) -Werror $(flag) -E -x c /dev/null >/dev/null 2>&1 && echo $(flag)))

# For a program that runs on other processors too: make TUNING=
ifeq ($(origin TUNING),undefined)
TUNING := $(call accepted,-march=native -mprefer-vector-width=512)
endif
CFLAGS ?= -std=c99 -O3 -Wall -Wextra -pedantic $(TUNING)

# These let loops be vectorised. Unlike -ffast-math they keep NaN and infinity, and regroup nothing but sums.
SIMD := $(if $(call accepted,-fopenmp-simd),-fopenmp-simd -DPROBLEM_SIMD -fno-math-errno -fno-trapping-math)
# Without this, GCC 12 can crash on nested choices when it vectorises for the oldest x86-64 processors.
SIMD += $(call accepted,-fno-thread-jumps)

# Where pkg-config says that a package's headers and libraries are, or without it, the second argument.
headers = $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(1) 2>/dev/null || echo $(2)))
folders = $(shell pkg-config --libs-only-L $(1) 2>/dev/null || echo $(2))

SOURCES = problem.c main.c data.c data_text.c
{{if fftw}}

# Debian: libfftw3-dev. FFTW is under the GPL.
INCLUDES += $(call headers,fftw3)
LIBRARIES += $(call folders,fftw3) -lfftw3
{{end}}
{{if blas}}

# Debian: libopenblas-dev. Any CBLAS will do: make BLAS=-lblis
BLAS ?= $(shell pkg-config --libs openblas 2>/dev/null || echo -lblas)
INCLUDES += $(call headers,openblas)
LIBRARIES += $(BLAS)
{{end}}
{{if hdf5}}

# Debian: libhdf5-dev
SOURCES += data_hdf5.c
INCLUDES += $(call headers,hdf5,-I/usr/include/hdf5/serial)
LIBRARIES += $(shell pkg-config --libs hdf5 2>/dev/null || echo -lhdf5_serial)
{{end}}

ifeq ($(SOLVER),gradient-descent)
DRIVER = driver_gradient_descent.c descent.c
else ifeq ($(SOLVER),lbfgs)
# Debian: liblbfgs-dev
DRIVER = driver_lbfgs.c descent.c
INCLUDES += $(call headers,liblbfgs)
LIBRARIES += $(call folders,liblbfgs) -llbfgs
else ifeq ($(SOLVER),lbfgsb)
# Debian: liblbfgsb-dev
DRIVER = driver_lbfgsb.c descent.c
LIBRARIES += -llbfgsb
else ifeq ($(SOLVER),ipopt)
# Debian: coinor-libipopt-dev
DRIVER = driver_ipopt.c
INCLUDES += $(call headers,ipopt,-I/usr/include/coin -I/usr/include/coin-or)
LIBRARIES += $(call folders,ipopt) -lipopt
else
$(error there is no solver '$(SOLVER)'; use gradient-descent, lbfgs, lbfgsb or ipopt)
endif

# The driver comes first, since it may refuse the problem.
OBJECTS = $(patsubst %.c,build/%.o,$(DRIVER) $(SOURCES))
COMPILE := $(CC) $(CPPFLAGS) $(SIMD) $(CFLAGS)

# It is linked every time, so that it is always the solver that was asked for last.
.PHONY: solve clean always
solve: $(OBJECTS)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $(OBJECTS) $(LIBRARIES) $(LDLIBS) -lm

build/%.o: %.c problem.h solve.h descent.h build/flags
	$(COMPILE) $(INCLUDES) -c -o $@ $<

# Changes when the flags do, and so has everything compiled again.
build/flags: always
	@mkdir -p build
	@echo '$(COMPILE)' | cmp -s - $@ || echo '$(COMPILE)' >$@

clean:
	rm -f solve build/*.o build/flags
