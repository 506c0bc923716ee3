PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/pip install --quiet
COMPILED := $(shell find clustering spider -name '*.pyx' -o -name '*.pxi' -o -name '*.h')
OUTPUT := -s GALLERY_STORE=pictures -O pictures.jsonl
# That Scrapy does not start with a later Twisted.
OLDEST := scrapy==2.13.0 'twisted<26'
EMBEDDING_TESTS := tests/test_embedding.py $(patsubst %,tests/spider/test_%.py,main_image next_page)

# Recorded sites, which are not part of the repository.
SITES ?= ../shared
RECORDINGS := $(wildcard $(SITES)/recorded $(SITES)/real) $(addprefix --blind ,$(wildcard $(SITES)/real-aside))

.PHONY: run test test-oldest lint score fit bench fuzz clean

# The URL reaches the shell as a variable, so that no character in it needs quoting.
run: export GALLERY_URL := $(value URL)
run: export SCRAPY_SETTINGS_MODULE := demo.settings
run: .venv/built
ifdef URL
	$(BIN)/python -m scrapy crawl gallery -a url="$$GALLERY_URL" $(OUTPUT)
else
	$(BIN)/python -m demo $(OUTPUT)
endif

test: .venv/built .venv/with-test,redis,browser,socks,cookies
	$(BIN)/pytest -n auto --dist loadgroup $(ARGS)

test-oldest: .venv-oldest/built
	.venv-oldest/bin/pytest $(EMBEDDING_TESTS) $(ARGS)

lint: .venv/built .venv/with-lint,redis,browser
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(CURDIR)/$(BIN):$$PATH" cython-lint $(filter-out %.h,$(COMPILED))
	mkdir -p build/typed/scrapy_gallery
	ln -sfn ../../../clustering build/typed/scrapy_gallery/clustering
	ln -sfn ../../../spider build/typed/scrapy_gallery/spider
	cd build/typed && ../../$(BIN)/mypy --config-file ../../pyproject.toml -p scrapy_gallery

score: .venv/built .venv/with-test,redis,browser,socks,cookies
	$(BIN)/python -m training --check $(RECORDINGS)

fit: .venv/built .venv/with-test,redis,browser,socks,cookies
	$(BIN)/python -m training $(RECORDINGS) $(addprefix --pages ,$(wildcard $(SITES)/pages)) $(ARGS)

bench: .venv/built .venv/with-bench,redis,browser
	$(BIN)/python -m benchmarks $(if $(PAGES),--pages "$(PAGES)") $(ARGS)

fuzz: .venv/built .venv/with-test,redis,browser,socks,cookies
	sh tests/fuzz/run.sh $(ARGS)

clean:
	rm -rf .venv .venv-oldest build dist *.egg-info
	find clustering spider -name '*.so' -delete

# The system's pip installs the venv's own in half of the time that ensurepip takes.
$(BIN)/pip:
	@echo "Installing into .venv and compiling. This happens once."
	@$(PYTHON) -m venv --without-pip .venv
	@$(PYTHON) -m pip --python $(BIN)/python install --quiet \
		pip==$$($(PYTHON) -c 'import ensurepip; print(ensurepip.version())') 2>/dev/null \
		|| $(BIN)/python -m ensurepip --default-pip

# The libraries are installed while our modules compile.
.venv/built: setup.cfg setup.py pyproject.toml requirements.txt $(COMPILED) | $(BIN)/pip
	@$(INSTALL) -r requirements.txt & PIP_COMPILE=0 $(INSTALL) --no-deps --editable . && wait $$!
	@$(BIN)/python -m compileall -q clustering spider demo
	@touch $@

# By name, pip adds the extras to what is installed; by path, it would compile it all again.
.venv/with-%: setup.cfg | .venv/built
	$(INSTALL) 'scrapy-gallery[$*]'
	touch $@

.venv-oldest/built: .venv/built
	$(PYTHON) -m venv --without-pip .venv-oldest
	$(BIN)/pip --python .venv-oldest/bin/python install --quiet \
		--editable . $(OLDEST) hypothesis pytest pytest-xdist
	touch $@
