# List the recipes.
default:
    @just --list

# Decide the example.
example:
    cargo run --release -- check examples/zoo.dl

# Run the tests.
test:
    cargo test

# Drive a lesson page in headless Chromium, which must be on the PATH.
browser:
    cargo test --test browser -- --ignored

# Run everything that CI runs.
ci:
    bash .ci/run

# Run each property test on many cases.
soak cases="20000" seed="2":
    PROPTEST_CASES={{cases}} PROPTEST_RNG_SEED={{seed}} cargo test --release --lib testing::
