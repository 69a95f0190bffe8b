# HiGHS takes minutes to build, so everything shares the release folder, and ccache covers what cargo builds again.

export PATH := $(PATH):$(HOME)/.cargo/bin

# In the recipe rather than in a variable: ccache may only just have been installed.
CARGO = if command -v ccache >/dev/null; then \
	export CMAKE_C_COMPILER_LAUNCHER=ccache CMAKE_CXX_COMPILER_LAUNCHER=ccache CCACHE_BASEDIR=/ CCACHE_NOHASHDIR=1; \
	fi; cargo

# Debug assertions hold the fast evaluation against the plain one. They are on for this crate only.
CHECKS = opt-level=1 debug-assertions=true overflow-checks=true
CHECKED = $(foreach setting,$(CHECKS),--config profile.release.package.runsheet.$(setting))

.PHONY: run share build dist test pages lint rivals setup

run: setup
	@$(CARGO) run --release --locked -- $(ARGS)

share: setup
	@$(CARGO) run --release --locked -- serve --sample $(ARGS)

build: setup
	@$(CARGO) build --release --locked

# The tests leave their slow, checked program in the release folder. The last line puts the real one back.
test: setup
	@$(CARGO) test --release --locked $(CHECKED) $(ARGS)
	@$(CARGO) build --release --locked

lint: setup
	@$(CARGO) fmt --check
	@$(CARGO) check --release --locked
	@$(CARGO) clippy --release --locked --all-targets --features bench -- -D warnings
	@$(CARGO) clippy --release --locked --all-targets --no-default-features -- -D warnings
	@python3 -B .ci/licences.py

TARGET = $(or $(CARGO_TARGET_DIR),target)

dist: build
	@sh .ci/setup binutils dpkg-dev
	@sh .ci/dist $(TARGET)/release/runsheet $(TARGET)/dist

pages: build
	@sh .ci/setup chromium python3-venv
	python3 -m venv $(TARGET)/pages
	$(TARGET)/pages/bin/pip install -q 'playwright>=1.50,<2'
	$(TARGET)/pages/bin/python -B .ci/phone_pages.py $(TARGET)/release/runsheet $(ARGS)

rivals: build
	python3 -m venv $(TARGET)/rivals
	$(TARGET)/rivals/bin/pip install -q -r benches/rivals/requirements.txt
	$(TARGET)/rivals/bin/python -B benches/rivals/compare.py $(TARGET)/release/runsheet docs/images/rivals.png $(ARGS)

setup:
	@sh .ci/setup
