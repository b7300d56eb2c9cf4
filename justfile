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

# Measure the parts, then compare with Konclude, which must be on the PATH.
bench:
    cargo bench
    cargo run --release -- bench terminology --sizes 30000,300000 --thread-counts 2,1 --konclude --timeout 900 --save target/bench/terminology
    cargo run --release -- bench university --sizes 100000,1000000 --thread-counts 2,1 --konclude --timeout 900 --save target/bench/university
